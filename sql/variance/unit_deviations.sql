-- One row is a sample unit's deviation for a figure of its province, and for that of All: the sum over the figure's
-- totals of the unit's deviation times the derivative. Its square is the unit's part of the variance
-- (docs/method.md#standard-errors), with any capture error. In a period of several rounds, a unit has one row.
-- `from_ratios` is the part of it that is due to the error of Z.
{{ config(key=["period", "figure_id", "unit_id"]) }}
with found as (
    select
        period, figure_id, province, unit_id
        {% for scope in scopes %}
        , sum(total * {{ scope }}_gradient) as {{ scope }}_found, sum(from_ratios * {{ scope }}_gradient) as {{ scope }}_from_ratios
        {% endfor %}
    from {{ ref("unit_totals") }}
    join {{ gradients() }} using (period, province, total_id)
    group by period, figure_id, province, unit_id
),
expected as (
    select
        period, figure_id, province, peers_id
        {% for scope in scopes %}
        , sum(expected * {{ scope }}_gradient) as {{ scope }}_expected, sum(abs(expected * {{ scope }}_gradient)) as {{ scope }}_size
        {% endfor %}
    from {{ ref("expected_totals") }}
    join {{ gradients() }} using (period, province, total_id)
    group by period, figure_id, province, peers_id
),
capture_parts as (
    select
        period, figure_id, province, year, area_id,
        sum(error * province_gradient) as province_error, sum(error * national_gradient) as national_error
    from {{ ref("capture_errors") }}
    join {{ gradients() }} using (period, province, total_id)
    group by period, figure_id, province, year, area_id, event, part
),
captures as (
    select period, figure_id, province, unit_id, sum(power(province_error, 2)) as province_capture, sum(power(national_error, 2)) as national_capture
    from capture_parts
    join {{ ref("sample_units") }} using (period, year, province, area_id)
    group by period, figure_id, province, unit_id
),
compared as (
    select
        period, figure_id, province, unit_id
        {% for scope in scopes %}
        {% set difference = "coalesce(" ~ scope ~ "_found, 0) - " ~ scope ~ "_expected" %}
        -- Where an area is just as expected, only rounding error is left.
        , case when abs({{ difference }}) > 1e-12 * {{ scope }}_size then {{ difference }} else 0 end as {{ scope }}_sampling
        , coalesce({{ scope }}_capture, 0) as {{ scope }}_capture, {{ scope }}_from_ratios
        {% endfor %}
    from expected
    left join (select distinct period, peers_id, unit_id from {{ ref("sample_units") }}) as units using (period, peers_id)
    left join found using (period, figure_id, province, unit_id)
    left join captures using (period, figure_id, province, unit_id)
)
select
    period, figure_id, province, unit_id, province_from_ratios, national_from_ratios
    {% for scope in scopes %}
    , case when {{ scope }}_sampling < 0 then -1 else 1 end * sqrt({{ scope }}_sampling * {{ scope }}_sampling + {{ scope }}_capture) as {{ scope }}_deviation
    {% endfor %}
from compared
