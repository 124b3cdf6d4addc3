-- One row is a figure's derivative by a province's total: for that province's figure, and for All's.
-- Where both are zero, there is no row.
{{ config(key=["period", "figure_id", "province", "total_id"]) }}
with gradients as (
    select
        period, figure_id, province, total_id
        {% for scope in scopes %}
        , sum(sign * case when in_numerator then {{ scope }}_by_numerator else {{ scope }}_by_denominator end) as {{ scope }}_gradient
        {% endfor %}
    from {{ ref("term_derivatives") }}
    {% if var("without_simple") %}
    left join {{ ref("simple_variances") }} using (period, figure_id, province)
    {% endif %}
    join {{ ref("figure_parts") }} using (period, figure_id, term)
    {% if var("without_simple") %}
    where province_variance is null
    {% endif %}
    group by period, figure_id, province, total_id
)
select * from gradients where province_gradient <> 0 or national_gradient <> 0
