-- One row is a province, or All, that a period reports on.
-- @step
select distinct first_year, last_year, case when whole then 'All' else province end as province
from round_strata_by_period
cross join (values (false), (true)) as scopes (whole)
