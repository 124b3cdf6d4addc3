-- One row is an area in a deck, with its base raising factor P / (n p) (Yusuf, paragraph 9 and Tables 2 and 5).
-- A given weight is the base factor in deck AN; other decks share it out among their own areas.
-- Where a deck has every area of a stratum, none was sampled, and all have the base factor P / sum(p).
-- `stands_for`, `sampled_share` and `deviation_scale` are a, f and sqrt((1 - f) m / (m - 1)) of the variance.
-- A domain with one area has no `deviation_scale`, unless that area is all of it.
{{ config(view=true, key=["year", "deck", "area_id"]) }}
with areas as (
    select *, count(*) over (partition by year, stratum_id) as all_stratum_areas
    from {{ ref("round_areas") }}
),
areas_in_decks as (
    select
        areas.*,
        deck,
        count(*) over (partition by year, deck, stratum_id) as stratum_areas,
        count(*) over (partition by year, deck, domain_id) as domain_areas,
        sum(area_population) over (partition by year, deck, stratum_id) as sampled_population,
        least(coalesce(count(*) over (partition by year, deck, domain_id) / domain_clusters, 0), 1) as sampled_share
    from areas
    cross join {{ deck_kinds() }}
    where {{ area_is_in_deck() }}
)
select
    year, deck, province, domain, stratum, area, systems, stratum_areas, domain_areas,
    coalesce(
        weight * all_stratum_areas / stratum_areas,
        stratum_population / case when stratum_areas >= stratum_clusters then sampled_population else stratum_areas * area_population end
    ) as base_factor,
    case when domain_population is null then 1 else stratum_population / stratum_areas end as stands_for,
    case when sampled_share = 1 then 0 else sqrt((1 - sampled_share) * domain_areas / nullif(domain_areas - 1, 0)) end as deviation_scale,
    extension_growth, area_type, simulated, province_id, domain_id, stratum_id, area_id, sampled_share
from areas_in_decks
