-- One row is an area's weighted total above and below the line of a term of a figure, for its province or All.
-- The totals include unknown ages where the figure spreads them, and come before any "per 1,000".
-- An area with nothing in the term has no row.
{{ config(key=["period", "figure_id", "province", "unit_id", "term"]) }}
select
    period, figure_id, {{ reported_province() }} as province, unit_id, term,
    sum(sign * weight * area_total) filter (where in_numerator) as numerator,
    sum(sign * weight * area_total) filter (where not in_numerator) as denominator
from (select period, year, province_id, cell_id, unit_id, total as area_total from {{ ref("area_cells") }}) as area_cells
join {{ ref("total_cells") }} using (period, year, province_id, cell_id)
join {{ ref("figure_parts") }} using (period, total_id)
{{ for_province_and_all() }}
group by period, figure_id, {{ reported_province() }}, unit_id, term
