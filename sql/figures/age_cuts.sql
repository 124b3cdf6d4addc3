-- One row is an age at which a deck's events, and the population that they are divided by, can both be cut:
-- no band of either spans it. Groups that are spread do not count.
{{ config(key=["period", "deck", "event", "age"]) }}
with candidates as (
    select period, age from {{ ref("periods") }} cross join {{ standard_cuts() }}
    union
    select period, case when at_start then band_from else band_to + 1 end
    from {{ by_period("cells") }}
    cross join (values (true), (false)) as ends (at_start)
    where is_wide and not is_spread and tally = 'cards'
),
bands as (
    select distinct period, deck as band_deck, event as band_event, case when not is_spread then band_from end as band_from, band_to
    from {{ by_period("cells") }}
    where tally = 'cards'
)
select period, deck, event, age
from (select distinct period, deck, event from {{ by_period("cells") }} where tally = 'cards') as recorded
join candidates using (period)
join bands using (period)
where band_deck = 'PC' or (band_deck = deck and band_event = event)
group by period, deck, event, age
having count(*) filter (where age > band_from and age <= band_to) = 0
