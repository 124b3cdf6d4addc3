-- One row is a derived quantity's derivative by a province's total in one cell, by the chain rule.
-- It takes the place of `figure_gradients`.
{{ config(key=["period", "figure_id", "year", "province_id", "cell_id"]) }}
with chained as (
    select
        period, derived_id, year, province_id, cell_id,
        derivative * province_gradient as province_gradient, 0 as national_gradient
    from {{ ref("figure_gradients") }}
    join {{ ref("derived_inputs") }} using (period, figure_id, province)

    union all
    select period, derived_id, year, province_id, cell_id, 0, derivative * national_gradient
    from {{ ref("figure_gradients") }}
    join {{ ref("derived_inputs") }} as inputs using (period, figure_id)
    where inputs.province = 'All'
)
select
    period, derived_id as figure_id, year, province_id, cell_id,
    sum(province_gradient) as province_gradient, sum(national_gradient) as national_gradient
from chained
group by period, derived_id, year, province_id, cell_id
