-- One row is a province's part of the variance of a figure that is one total X, or a ratio of two, X / Y. With x and y
-- the figure's derivatives by them, it is x^2 var(X) + 2 x y cov(X, Y) + y^2 var(Y). `ratio_squares` is the part due to Z.
-- Thousands of figures share a few totals, so this is far quicker than summing each figure's deviations. But where
-- areas hardly differ the terms cancel. If over 4 of the 16 digits go that way, the figure has no row for the province.
{{ config(key=["period", "figure_id", "province"]) }}
{% macro combined(scope, column, size=false) -%}
{{ scope }}_x * {{ scope }}_x * coalesce(xx.{{ column }}, 0) + {{ scope }}_y * {{ scope }}_y * coalesce(yy.{{ column }}, 0)
            + 2 * {{ "abs" if size else "" }}({{ scope }}_x * {{ scope }}_y) * coalesce(xy.{{ column }}, 0)
{%- endmacro %}
with derivatives as (
    select
        period, figure_id, province, numerator_id, denominator_id,
        province_by_numerator as province_x, province_by_denominator as province_y,
        national_by_numerator as national_x, national_by_denominator as national_y
    from {{ ref("term_derivatives") }}
    where numerator_id is not null
),
variances as (
    select
        derivatives.period, figure_id, derivatives.province
        {% for scope in scopes %}
        , {{ combined(scope, "covariance") }} as {{ scope }}_variance
        , {{ combined(scope, "from_ratios") }} as {{ scope }}_ratio_squares
        , {{ combined(scope, "size", size=true) }} as {{ scope }}_size
        {% endfor %}
    from derivatives
    {% for pair, total, other in [("xx", "numerator", "numerator"), ("xy", "numerator", "denominator"), ("yy", "denominator", "denominator")] %}
    left join {{ ref("total_covariances") }} as {{ pair }}
        on {{ pair }}.period = derivatives.period and {{ pair }}.province = derivatives.province
        and {{ pair }}.total_id = {{ total }}_id and {{ pair }}.other_id = {{ other }}_id
    {% endfor %}
)
select period, figure_id, province, province_variance, national_variance, province_ratio_squares, national_ratio_squares
from variances
where province_variance >= 1e-4 * province_size and national_variance >= 1e-4 * national_size
