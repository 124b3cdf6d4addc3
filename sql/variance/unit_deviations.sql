-- One row is a sample unit's deviation for a figure of its province, and for that of All: the sum over the figure's
-- totals of the unit's deviation times the derivative. Its square is the unit's part of the variance
-- (docs/method.md#standard-errors), with any capture error. In a period of several rounds, a unit has one row.
{{ config(key=["period", "figure_id", "unit_id"]) }}
{% set scopes = ["province", "national"] %}
with gradients as {{ read_twice }} (
    select period, figure_id, province, total_id, province_gradient, national_gradient
    from {{ gradients() }}
    {% if var("imprecise_only") %}
    join {{ ref("covariance_sums") }} using (period, figure_id, province)
    where is_imprecise
    {% endif %}
),
captures as (
    select
        period, figure_id, province, year, area_id
        {% for scope in scopes %}
        , power(sum(error * {{ scope }}_gradient), 2) as {{ scope }}_capture
        {% endfor %}
    from {{ ref("capture_errors") }}
    join gradients using (period, province, total_id)
    group by period, figure_id, province, year, area_id, event
),
pieces as (
    select period, figure_id, province, unit_id{% for scope in scopes %}, total * {{ scope }}_gradient as {{ scope }}_piece, 0 as {{ scope }}_capture{% endfor %}

    from {{ ref("unit_totals") }}
    join gradients using (period, province, total_id)
    union all
    select period, figure_id, province, unit_id{% for scope in scopes %}, -expected * {{ scope }}_gradient, 0{% endfor %}

    from {{ ref("expected_totals") }}
    join gradients using (period, province, total_id)
    join (select distinct period, peers_id, unit_id from {{ ref("sample_units") }}) as units using (period, peers_id)
    union all
    select period, figure_id, province, unit_id{% for scope in scopes %}, 0, {{ scope }}_capture{% endfor %}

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
