-- One row is what the error of one ratio Z adds to a donor's deviation for one figure: the figure's derivative by
-- Z, times the donor's influence on Z (docs/method.md#the-error-of-z). Only CD figures that take in an area with
-- one system have such rows.
{{ config(key=["period", "figure_id", "year", "ratio_id", "unit_id"]) }}
with raised as (
    select period, year, ratio_id, province_id, cell_id, sum(total) as total
    from {{ by_period("area_cells") }}
    where ratio_id is not null
    group by period, year, ratio_id, province_id, cell_id
),
by_ratio as (
    select
        period, figure_id, year, ratio_id,
        sum(total * province_gradient) as province_part,
        sum(total * national_gradient) as national_part
    from raised
    join {{ gradients() }} using (period, year, province_id, cell_id)
    group by period, figure_id, year, ratio_id
)
select
    period, figure_id, year, ratio_id, unit_id, peers_id, province, donors,
    province_part / ratio * influence as province_deviation,
    national_part / ratio * influence as national_deviation
from by_ratio
join {{ by_period("ratio_donors") }} using (period, year, ratio_id)
join {{ ref("sample_units") }} using (period, year, province, area_id)
where donors > 1
