-- One row is a province's part of a figure's variance, worked out the quick way: the sum over pairs of totals of
-- their covariance times the two derivatives. `ratio_squares` is the same for the error of Z alone.
-- Where areas hardly differ the terms cancel. If over 4 of the 16 digits go that way, the row `is_imprecise`.
{{ config(key=["period", "figure_id", "province"]) }}
{% set scopes = ["province", "national"] %}
with first_totals as (
    select * from {{ gradients() }} join {{ ref("total_covariances") }} using (period, province, total_id)
),
terms as (
    select
        one.period, one.figure_id, one.province, covariance, from_ratios, size
        {% for scope in scopes %}
        -- Two different totals are paired once, and count twice.
        , case when one.total_id = other_id then 1 else 2 end * one.{{ scope }}_gradient * other.{{ scope }}_gradient as {{ scope }}_factor
        {% endfor %}
    from first_totals as one
    left join {{ gradients() }} as other
        on other.period = one.period and other.figure_id = one.figure_id and other.province = one.province and other.total_id = other_id
)
select
    period, figure_id, province,
    {% for scope in scopes %}
    sum({{ scope }}_factor * covariance) as {{ scope }}_variance,
    sum({{ scope }}_factor * from_ratios) as {{ scope }}_ratio_squares,
    {% endfor %}
    {% for scope in scopes %}
    {{ "or " if not loop.first else "" }}sum({{ scope }}_factor * covariance) < 1e-4 * sum(abs({{ scope }}_factor) * size)
    {% endfor %}
    as is_imprecise
from terms
group by period, figure_id, province
