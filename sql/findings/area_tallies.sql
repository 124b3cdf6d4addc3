-- One row is an area's de facto cards of one system and event type, or its people, zeros included.
-- `level` is their number with the rows' own weights, any given factor, and the allowance for a gap or an extension.
-- `weighted_size` is the area's population on that scale.
{{ config(key=["year", "area_id", "deck", "event"]) }}
with weighted_cards as (
    select year, area_id, system as deck, event, sum(count * (sample_weight - 1)) as added, max(sample_weight) as heaviest_card
    from {{ source("event_cards") }}
    where sample_weight is not null and in_scope and residence is distinct from 'absent' and {{ in_chosen_years("year") }}
    group by year, area_id, system, event
),
counted as (
    select
        year, area_id, deck, event,
        cast(case deck when 'LR' then matched + lr_only else survey_cards end as double precision) as cards,
        case deck when 'LR' then extension_growth * (early_matched + early_lr_only) else gap end as allowed
    from {{ ref("card_counts") }}
    join (values ('LR'), ('CS')) as system_decks (deck) on systems in ('LR+CS', deck)
    union all
    select year, area_id, 'PC', 'population', people, weighted_people - people
    from {{ ref("area_sizes") }}
    where people > 0
)
select
    year, area_id, deck, event, province_id, stratum_id, cards, size, counts_everybody,
    (cards + allowed + coalesce(added, 0)) * coalesce(factor / base_factor, 1) as level,
    coalesce(weighted_people, size * usual_row_weight) * coalesce(people_factor / base_factor, 1) as weighted_size,
    coalesce(case deck when 'PC' then heaviest_row else heaviest_card end, 1) * coalesce(factor / base_factor, 1) as heaviest_row,
    base_factor * size as stands_for,
    coalesce(people, area_population) is not null as has_size,
    usual_row_weight <> 1 or people_factor is not null as is_weighted
from counted
join {{ ref("area_sizes") }} using (year, area_id)
left join weighted_cards using (year, area_id, deck, event)
left join {{ source("given_raising_factors") }} using (year, area_id, deck, event)
left join (select year, area_id, factor as people_factor from {{ source("given_raising_factors") }} where deck = 'PC') as given
    using (year, area_id)
