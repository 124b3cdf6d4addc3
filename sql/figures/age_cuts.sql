-- One row is an age at which a deck's events, and the population that they are divided by, can both be cut:
-- no recorded group of either spans it.
-- @step
-- @by last_year
with candidates as (
    select first_year, last_year, age from period_rounds cross join standard_cuts
    union
    select first_year, last_year, band_from from period_bands
    union
    select first_year, last_year, band_to + 1 from period_bands
),
bands as (
    select first_year, last_year, deck as band_deck, event as band_event, band_from, band_to from period_bands
)
select first_year, last_year, deck, event, age
from period_contents
join candidates using (first_year, last_year)
left join bands using (first_year, last_year)
group by first_year, last_year, deck, event, age
having count(*) filter (
    where age > band_from and age <= band_to and (band_deck = 'PC' or (band_deck = deck and band_event = event))
) = 0
