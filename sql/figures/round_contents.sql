-- One row is an event type, or the population, that a round has in a deck, and what it records of it.
-- Deck AN counts only where both systems recorded the event type in dual areas.
{{ config(key=["year", "deck", "event"]) }}
with by_deck as (
    select
        year, deck, event,
        bool_or(sex = 'male') as has_males,
        bool_or(sex = 'female') as has_females,
        bool_or(detail in ('parity 1-3', 'parity 4+')) as has_parity,
        bool_or(detail in ('0-6 days', '7-27 days', '0-27 days', '28+ days')) as has_days,
        bool_or(detail in ('maternal', 'not maternal')) as has_maternal,
        bool_or(residence <> 'unstated' and deck in ('CS', 'PC')) as has_residence,
        coalesce(min(band_from), 0) as youngest,
        coalesce(max(band_to), {{ oldest_age }}) as oldest
    from {{ ref("cells") }}
    where tally = 'cards'
    group by year, deck, event
)
select
    year, deck, event,
    -- A sex that another deck records is a true zero here, unless this deck records no sex at all.
    (has_males or has_females) and bool_or(has_males) over same_event as has_males,
    (has_males or has_females) and bool_or(has_females) over same_event as has_females,
    has_parity,
    has_days,
    has_maternal,
    has_residence,
    bool_or(has_residence) over (partition by year) as round_has_residence,
    youngest,
    oldest,
    -- A sample may lack the very old by chance, but not all young children or everybody over 54.
    deck <> 'PC' or (youngest < 5 and oldest >= 55) as has_all_ages
from by_deck
left join (select distinct year, event, both_systems_recorded from {{ ref("card_counts") }}) as events using (year, event)
where deck <> 'AN' or both_systems_recorded
window same_event as (partition by year, event)
