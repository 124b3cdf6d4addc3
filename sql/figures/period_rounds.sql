-- One row is a period, with its number of rounds. A period is one year, or a span of pooled years.
-- @step
-- @by last_year
select first_year, last_year, count(*) as round_count, bool_or(simulated) as simulated
from rounds_by_period
group by first_year, last_year
