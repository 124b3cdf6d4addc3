-- One row is the capture error that a dual area adds to a figure's variance: f times the square of its capture
-- standard error times the figure's derivative by its K (docs/method.md#finite-populations). The finite population
-- correction removes that share of the variance, though capture error does not shrink as more areas are taken.
{{ config(key=["period", "figure_id", "unit_id"]) }}
with by_estimate as (
    select
        period, figure_id, year, area_id,
        sum(capture_cv * total * province_gradient) as province_error,
        sum(capture_cv * total * national_gradient) as national_error
    from {{ by_period("area_cells") }}
    join {{ gradients() }} using (period, year, province_id, cell_id)
    where capture_cv is not null
    group by period, figure_id, year, area_id, event
)
select
    period, figure_id, peers_id, unit_id,
    sum(power(province_error, 2)) as province_capture,
    sum(power(national_error, 2)) as national_capture
from by_estimate
join {{ ref("sample_units") }} using (period, year, area_id)
group by period, figure_id, peers_id, unit_id
