-- One row is a sample unit's deviation for a figure of its province, and for that of All: the sum over the figure's
-- totals of the unit's deviation times the derivative. Its square is the unit's part of the variance
-- (docs/method.md#standard-errors), with any capture error. In a period of several rounds, a unit has one row.
{{ config(key=["period", "figure_id", "unit_id"]) }}
{% set scopes = ["province", "national"] %}
{% macro join_gradients() -%}
{% if var("imprecise_only") -%}
join (
        select * from {{ gradients() }} join {{ ref("covariance_sums") }} using (period, figure_id, province) where is_imprecise
    ) as gradients
{%- else -%}
join {{ gradients() }}
{%- endif %} using (period, province, total_id)
{%- endmacro %}
with captures as (
    select
        period, figure_id, province, year, area_id,
        power(sum(error * province_gradient), 2) as province_capture, power(sum(error * national_gradient), 2) as national_capture
    from {{ ref("capture_errors") }}
    {{ join_gradients() }}
    group by period, figure_id, province, year, area_id, event, part
),
pieces as (
    select
        period, figure_id, province, unit_id,
        total * province_gradient as province_piece, total * national_gradient as national_piece,
        0 as province_capture, 0 as national_capture
    from {{ ref("unit_totals") }}
    {{ join_gradients() }}
    union all
    select period, figure_id, province, unit_id, -expected * province_gradient, -expected * national_gradient, 0, 0
    from {{ ref("expected_totals") }}
    {{ join_gradients() }}
    join (select distinct period, peers_id, unit_id from {{ ref("sample_units") }}) as units using (period, peers_id)
    union all
    select period, figure_id, province, unit_id, 0, 0, province_capture, national_capture
    from captures
    join {{ ref("sample_units") }} using (period, year, province, area_id)
),
summed as (
    select
        period, figure_id, province, unit_id
        {% for scope in scopes %}
        -- Where an area is just as expected, only rounding error is left.
        , case when abs(sum({{ scope }}_piece)) > 1e-12 * sum(abs({{ scope }}_piece)) then sum({{ scope }}_piece) else 0 end as {{ scope }}_sampling
        , sum({{ scope }}_capture) as {{ scope }}_capture
        {% endfor %}
    from pieces
    group by period, figure_id, province, unit_id
)
select
    period, figure_id, province, unit_id
    {% for scope in scopes %}
    , case when {{ scope }}_sampling < 0 then -1 else 1 end * sqrt(power({{ scope }}_sampling, 2) + {{ scope }}_capture) as {{ scope }}_deviation
    {% endfor %}
from summed
