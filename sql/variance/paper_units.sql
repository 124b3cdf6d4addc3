-- One row is an area of a deck as the paper's variance formula sees it, alone or `paired` with the population.
-- The paper does not say how a register-only area meets a survey-only one in a rate. Here they are paired in order
-- of their codes within the domain, and a pair with two areas in the deck counts as their mean.
{{ config(key=["year", "deck", "area_id", "paired"]) }}
with ranked as (
    select
        year, domain_id, area_id, systems,
        row_number() over (partition by year, domain_id, systems order by length(area), area) as place
    from {{ ref("round_areas") }}
),
units as (
    select
        year, deck, area_id, paired, domain_id,
        case when paired and systems <> 'LR+CS' then concat('pair ', place) else concat('area ', area_id) end as unit
    from ranked
    join {{ ref("deck_areas") }} using (year, domain_id, area_id, systems)
    cross join (values (false), (true)) as pairings (paired)
)
select
    year, deck, area_id, paired, domain_id,
    dense_rank() over (partition by year, domain_id order by unit) as unit_id,
    count(*) over (partition by year, deck, paired, domain_id, unit) as unit_areas
from units
