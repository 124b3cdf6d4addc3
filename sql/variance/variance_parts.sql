-- One row is a domain's part of a figure's variance, for its own province's figure or for All's: the sum of its
-- units' squared deviations, which the step `area_deviations` lists. Here the units that have nothing in the figure
-- are taken together, as each of them deviates by its expected total. That is three times quicker.
{{ config(key=["period", "figure_id", "province", "domain_province", "domain"]) }}
{% set scopes = ["province", "national"] %}
-- A group of peers can lack any of these three, so they are stacked and summed, and not joined.
with stacked as (
    select
        period, figure_id, peers_id, count(*) as units_with_totals
        {% for scope in scopes %}
        , avg({{ scope }}_total) as {{ scope }}_mean, var_pop({{ scope }}_total) as {{ scope }}_spread
        , 0 as {{ scope }}_expected, 0 as {{ scope }}_capture
        {% endfor %}
    from {{ ref("unit_totals") }}
    group by period, figure_id, peers_id
    union all
    select period, figure_id, peers_id, 0, 0, 0, province_expected, 0, 0, 0, national_expected, 0
    from {{ ref("expected_totals") }}
    union all
    select period, figure_id, peers_id, 0, 0, 0, 0, province_capture, 0, 0, 0, national_capture
    from {{ ref("capture_variances") }}
),
by_peers as (
    select
        period, figure_id, peers_id, sum(units_with_totals) as units_with_totals
        {% for scope in scopes %}
        {% for column in ["mean", "spread", "expected", "capture"] %}
        , sum({{ scope }}_{{ column }}) as {{ scope }}_{{ column }}
        {% endfor %}
        {% endfor %}
    from stacked
    group by period, figure_id, peers_id
),
peers as (
    select period, peers_id, province, domain, count(*) as units
    from (select distinct period, peers_id, province, domain, unit_id from {{ ref("sample_units") }}) as units
    group by period, peers_id, province, domain
),
by_domain as (
    select
        period, figure_id, province, domain
        {% for scope in scopes %}
        -- Squares are taken about the mean, as a sum of squares less a squared sum would lose digits.
        , sum(
            units_with_totals * ({{ scope }}_spread + power({{ scope }}_mean - {{ scope }}_expected, 2))
            + (units - units_with_totals) * power({{ scope }}_expected, 2)
            + {{ scope }}_capture
        ) as {{ scope }}_variance
        , sum(units * power({{ scope }}_expected, 2) + units_with_totals * power({{ scope }}_mean, 2)) as {{ scope }}_size
        {% endfor %}
    from by_peers
    join peers using (period, peers_id)
    group by period, figure_id, province, domain
)
select
    period, figure_id, {{ reported_province() }} as province, province as domain_province, domain,
    -- Where areas do not differ, only rounding error is left.
    case
        when national and national_variance > 1e-22 * national_size then national_variance
        when not national and province_variance > 1e-22 * province_size then province_variance
        else 0
    end as variance
from by_domain
{{ for_province_and_all() }}
