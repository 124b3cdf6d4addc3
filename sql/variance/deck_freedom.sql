-- One row is a deck's degrees of freedom in a province or All: areas less domains, in the period's smallest round.
-- @step
with by_round as (
    select
        first_year, last_year, year, deck,
        case when whole then 'All' else province end as province,
        count(*) - count(distinct domain_id) as df
    from deck_areas_by_period
    cross join (values (false), (true)) as scopes (whole)
    group by first_year, last_year, year, deck, case when whole then 'All' else province end
)
select first_year, last_year, deck, province, cast(min(df) as integer) as df
from by_round
group by first_year, last_year, deck, province
