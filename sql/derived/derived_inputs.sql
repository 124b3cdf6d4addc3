-- One row is a figure that a derived quantity depends on, with the derivative by it.
-- `pgedb.services.derived` supplies `given_derivatives`.
-- @step
select first_year, last_year, province, figure_id, derived_id, derived_estimate, derived_scale, derivative
from given_derivatives
join figures using (first_year, last_year, series, basis, indicator, sex, age_group)
