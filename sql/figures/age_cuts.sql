-- One row is an age at which a deck's events, and the population that they are divided by, can both be cut:
-- no recorded group of either spans it.
{{ config(key=["period", "deck", "event", "age"]) }}
with bands as (
    select distinct period, deck as band_deck, event as band_event, band_from, band_to
    from {{ by_period("cells") }}
),
candidates as (
    select period, age from (select distinct period from bands) as periods cross join {{ standard_cuts() }}
    union
    select period, band_from from bands where band_from is not null
    union
    select period, band_to + 1 from bands where band_to is not null
)
select period, deck, event, age
from (select distinct period, band_deck as deck, band_event as event from bands) as recorded
join candidates using (period)
join bands using (period)
where band_deck = 'PC' or (band_deck = deck and band_event = event)
group by period, deck, event, age
having count(*) filter (where age > band_from and age <= band_to) = 0
