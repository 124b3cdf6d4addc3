-- One row is an event type, or the population, that a round has in a deck, and what it records of it.
-- Deck AN counts only where both systems recorded the event type in dual areas.
-- @step
-- @by year
with by_deck as (
    select
        year,
        deck,
        event,
        coalesce(bool_or(sex = 'male'), false) as has_males,
        coalesce(bool_or(sex = 'female'), false) as has_females,
        bool_or(parity_4_plus is not null) as has_parity,
        bool_or(residence is not null and deck in ('CS', 'PC')) as has_residence,
        coalesce(min(nullif(band_from, -1)), 0) as youngest,
        coalesce(max(nullif(band_to, -1)), 999) as oldest
    from domain_cells
    where tally = 'all'
    group by year, deck, event
),
dual_events as (
    select distinct year, event from area_events where both_systems_recorded
)
select
    by_deck.year,
    deck,
    by_deck.event,
    -- A sex that another deck records is a true zero here, unless this deck records no sex at all.
    (has_males or has_females) and bool_or(has_males) over same_event as has_males,
    (has_males or has_females) and bool_or(has_females) over same_event as has_females,
    has_parity,
    has_residence,
    bool_or(has_residence) over (partition by by_deck.year) as round_has_residence,
    youngest,
    oldest,
    -- A sample may lack the very old by chance, but not all young children or everybody over 54.
    deck <> 'PC' or (youngest < 5 and oldest >= 55) as has_all_ages
from by_deck
left join dual_events on dual_events.year = by_deck.year and dual_events.event = by_deck.event
where deck <> 'AN' or dual_events.event is not null
window same_event as (partition by by_deck.year, by_deck.event)
