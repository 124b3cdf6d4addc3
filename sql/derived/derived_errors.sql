-- One row is a smooth function of figures, with the standard error and interval that any figure would get.
-- @step
-- @use figure_gradients = derived_gradients
-- @use figure_sources = derived_sources
-- @use figure_values = derived_values
select first_year, last_year, province, figure_id as derived_id, se, cv, df, ci_low, ci_high, note, simulated, inputs
from figure_intervals
join (
    select first_year, last_year, province, derived_id as figure_id, count(*) as inputs
    from derived_inputs
    group by first_year, last_year, province, derived_id
) as found using (first_year, last_year, province, figure_id)
