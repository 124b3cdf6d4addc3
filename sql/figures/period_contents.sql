-- One row is an event type, or the population, that every round of a period has in a deck.
-- @step
-- @by last_year
select
    first_year,
    last_year,
    deck,
    event,
    bool_and(has_males) as has_males,
    bool_and(has_females) as has_females,
    bool_and(has_males = has_females) as has_both_sexes,
    bool_and(has_parity) as has_parity,
    bool_and(round_has_residence) as round_has_residence,
    max(youngest) as youngest,
    min(oldest) as oldest,
    bool_and(has_all_ages) as has_all_ages
from round_contents_by_period
join period_rounds using (first_year, last_year)
group by first_year, last_year, deck, event, round_count
having count(*) = round_count
