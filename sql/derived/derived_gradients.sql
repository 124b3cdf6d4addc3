-- One row is a derived quantity's derivative by a province's total in one cell, by the chain rule.
-- @step
with chained as (
    select first_year, last_year, derived_id, year, province_id, cell_id,
        derivative * own_gradient as own_gradient, 0 as all_gradient
    from original_figure_gradients
    join derived_inputs using (first_year, last_year, figure_id, province)
    union all
    select first_year, last_year, derived_id, year, province_id, cell_id, 0, derivative * all_gradient
    from original_figure_gradients
    join (select first_year, last_year, figure_id, derived_id, derivative from derived_inputs where province = 'All')
        as whole using (first_year, last_year, figure_id)
)
select first_year, last_year, derived_id as figure_id, year, province_id, cell_id,
    sum(own_gradient) as own_gradient, sum(all_gradient) as all_gradient
from chained
group by first_year, last_year, derived_id, year, province_id, cell_id
