-- One row is an area in a deck, with its base raising factor P / (n p) (Yusuf, paragraph 9 and Tables 2 and 5).
-- A given weight is the base factor in deck AN; other decks share it out among their own areas.
-- `stands_for` and `deviation_scale` are a and sqrt(m / (m - 1)) of the variance, the latter with its
-- finite population correction. A domain with one area has no `deviation_scale`.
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
        count(*) over (partition by year, deck, domain_id) as domain_areas
    from areas
    cross join {{ deck_kinds() }}
    where {{ area_is_in_deck() }}
)
select
    year, deck, province, domain, stratum, area, systems, stratum_areas, domain_areas,
    coalesce(
        weight * all_stratum_areas / stratum_areas,
        stratum_population / (stratum_areas * area_population)
    ) as base_factor,
    case when domain_population is null then 1 else stratum_population / stratum_areas end as stands_for,
    sqrt(
        cast(domain_areas as double precision) / nullif(domain_areas - 1, 0)
        * greatest(1 - coalesce(domain_areas / domain_clusters, 0), 0)
    ) as deviation_scale,
    extension_growth, area_type, simulated, province_id, domain_id, stratum_id, area_id
from areas_in_decks
