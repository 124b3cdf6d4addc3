-- One row is a round: its size, its settings and where it was loaded from.
{{ config(view=true, stored=true, key=["year"]) }}
with areas as (
    select year, count(*) as areas, count(*) filter (where systems = 'LR+CS') as dual_areas
    from {{ ref("round_areas") }}
    group by year
),
cards as (
    select
        year,
        sum(count) filter (where system = 'LR') as lr_cards,
        sum(count) filter (where system = 'CS') as cs_cards
    from {{ source("event_cards") }}
    where in_scope
    group by year
),
pairs as (
    select year, sum(count) as matched_pairs from {{ ref("matches") }} group by year
),
people as (
    select year, sum(count) as people from {{ source("population_counts") }} where residence is distinct from 'absent' group by year
)
select
    year,
    areas,
    dual_areas,
    cast(coalesce(lr_cards, 0) as bigint) as lr_cards,
    cast(coalesce(cs_cards, 0) as bigint) as cs_cards,
    cast(coalesce(matched_pairs, 0) as bigint) as matched_pairs,
    people,
    estimator,
    simulated,
    design_id,
    loads.source,
    loads.loaded_at
from {{ source("rounds") }}
join {{ source("loads") }} using (load_id)
left join areas using (year)
left join cards using (year)
left join pairs using (year)
left join people using (year)
