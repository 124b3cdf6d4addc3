-- One row is an area of a deck as the paper's variance formula sees it, alone or `paired` with the population.
-- The paper does not say how a register-only area meets a survey-only one in a rate. Here they are paired in order
-- of their codes within the domain, and a pair with two areas in the deck counts as their mean.
-- @step
-- @by year
with ranked as (
    select
        year, domain_id, area_id, systems,
        row_number() over (partition by year, domain_id, systems order by length(area), area) as place
    from round_areas
),
units as (
    select
        year, deck, area_id, paired, ranked.domain_id,
        case when paired and ranked.systems <> 'LR+CS' then -place else area_id end as unit_id
    from ranked
    join deck_areas using (year, area_id)
    cross join (values (false), (true)) as pairings (paired)
)
select
    units.*,
    count(*) over (partition by year, deck, paired, domain_id, unit_id) as unit_areas
from units
