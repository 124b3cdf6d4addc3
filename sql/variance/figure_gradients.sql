-- One row is a figure's derivative by a province's total in one cell: for that province's figure, and for All's.
-- The weight that spreads unknown ages is treated as fixed.
{{ config(key=["period", "figure_id", "term", "part", "year", "province_id", "cell_id"]) }}
select
    period, figure_id, term, part, year, province_id, province, cell_id,
    coalesce(weight * case when in_numerator then own.by_numerator else own.by_denominator end, 0) as province_gradient,
    coalesce(weight * case when in_numerator then nation.by_numerator else nation.by_denominator end, 0) as national_gradient
from {{ ref("figure_cells") }}
join {{ ref("figure_terms") }} as own using (period, figure_id, term, province)
join (
    select period, figure_id, term, by_numerator, by_denominator from {{ ref("figure_terms") }} where province = 'All'
) as nation using (period, figure_id, term)
