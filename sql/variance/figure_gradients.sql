-- One row is a figure's derivative by a province's total: for that province's figure, and for All's.
{{ config(key=["period", "figure_id", "province", "total_id"]) }}
with by_total as {{ read_twice }} (
    select period, figure_id, province, total_id, sum(sign * case when in_numerator then by_numerator else by_denominator end) as gradient
    from {{ ref("figure_terms") }}
    join {{ ref("figure_parts") }} using (period, figure_id, term)
    group by period, figure_id, province, total_id
)
select period, figure_id, province, total_id, coalesce(gradient, 0) as province_gradient, coalesce(national_gradient, 0) as national_gradient
from by_total
left join (select period, figure_id, total_id, gradient as national_gradient from by_total where province = 'All') as nation
    using (period, figure_id, total_id)
where province <> 'All'
