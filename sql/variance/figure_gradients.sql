-- One row is a figure's derivative by a province's total in one cell: for that province's figure, and for All's.
-- The multiplier for unknown ages is treated as fixed.
-- @step
select
    first_year,
    last_year,
    figure_id,
    year,
    province_id,
    province,
    cell_id,
    coalesce(weight * case when sign = 0 then own.by_y else sign * own.by_x end, 0) as own_gradient,
    coalesce(weight * case when sign = 0 then whole.by_y else sign * whole.by_x end, 0) as all_gradient
from figure_cells
join figure_terms as own using (first_year, last_year, figure_id, term, province)
join (select first_year, last_year, figure_id, term, by_x, by_y from figure_terms where province = 'All') as whole
    using (first_year, last_year, figure_id, term)
