-- One row is an age at which a deck's events, and the population that they are divided by, can both be cut:
-- no recorded group of either spans it.
-- @step
with bands as (
    select distinct first_year, last_year, deck, event, band_from, band_to
    from domain_cells_by_period
    where band_from >= 0
),
candidates as (
    select first_year, last_year, age from period_rounds cross join standard_cuts
    union
    select first_year, last_year, band_from from bands
    union
    select first_year, last_year, band_to + 1 from bands
),
spanned as (
    select distinct first_year, last_year, deck, event, age
    from candidates
    join bands using (first_year, last_year)
    where age > band_from and age <= band_to
)
select first_year, last_year, deck, event, age
from period_contents
join candidates using (first_year, last_year)
left join (select first_year, last_year, deck, event, age, true as by_events from spanned) as own
    using (first_year, last_year, deck, event, age)
left join (select first_year, last_year, age, true as by_people from spanned where deck = 'PC') as people
    using (first_year, last_year, age)
where by_events is null and by_people is null
