-- One row is a round within a span of two or more rounds.
-- @step
select first_round.year as first_year, last_round.year as last_year, within.year
from rounds as first_round
join rounds as last_round on last_round.year > first_round.year
join rounds as within on within.year between first_round.year and last_round.year
