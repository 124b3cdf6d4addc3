-- One row is a derived quantity's derivative by a province's total, by the chain rule.
-- It takes the place of `figure_gradients`. `indicator` is that of a figure through which the total enters.
{{ config(key=["period", "figure_id", "province", "total_id"]) }}
with by_figure as (
    select
        period as figure_period, figure_id, {{ reported_province() }} as figure_province, province as total_province, total_id,
        case when national then national_gradient else province_gradient end as gradient
    from {{ ref("figure_gradients") }}
    {{ for_province_and_all() }}
)
select
    period, derived_id as figure_id, total_province as province, total_id, min(indicator) as indicator,
    sum(case when province <> 'All' then derivative * gradient else 0 end) as province_gradient,
    sum(case when province = 'All' then derivative * gradient else 0 end) as national_gradient
from by_figure
join {{ ref("derived_inputs") }} using (figure_period, figure_id, figure_province)
group by period, derived_id, total_province, total_id
