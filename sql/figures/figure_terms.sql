-- One row is a term of a figure in a province or All: its numerator and denominator, its `value`, and the derivatives
-- by those two. A figure is the sum of its terms' values. A total has the denominator 1, and an annual rate of growth
-- is a root of its ratio, less 1.
{{ config(key=["period", "figure_id", "province", "term"]) }}
with totals as (
    select period, total_id, {{ reported_province() }} as province, sum(total) as total, sum(sample_count) as sample_count
    from {{ ref("province_totals") }}
    {{ for_province_and_all() }}
    group by period, total_id, {{ reported_province() }}
),
provinces as (
    {% if var("by") %}
    select period, breakdown, category, province from {{ ref("category_provinces") }}
    {% else %}
    select distinct period, {{ reported_province() }} as province
    from {{ by_period("round_strata") }}
    {{ for_province_and_all() }}
    {% endif %}
),
terms as (
    select
        period, figure_id, province, term, bool_and(is_optional) as is_optional,
        coalesce(sum(case when in_numerator then sign * total end), 0) as numerator,
        case when bool_and(is_ratio) then nullif(sum(case when not in_numerator then sign * total end), 0) else 1 end as denominator,
        coalesce(sum(case when in_numerator then sample_count end), 0) as sample_events
    from {{ ref("figure_parts") }}
    join provinces using ({{ category_columns() }}period)
    left join totals using (period, total_id, province)
    group by period, figure_id, province, term
),
ratios as (
    select *, numerator / denominator as ratio, power(nullif(numerator / denominator, 0), 1 / years_of_growth) as yearly_ratio
    from terms
    left join {{ ref("figures") }} using (period, figure_id)
),
valued as (
    select
        *,
        multiplier * case when years_of_growth is null then ratio else yearly_ratio - 1 end as value,
        multiplier * coalesce(yearly_ratio / (years_of_growth * ratio), 1) / denominator as by_numerator
    from ratios
)
select
    period, figure_id, province, term, is_optional, numerator, denominator, sample_events, value,
    by_numerator, -by_numerator * ratio as by_denominator, numerator_id, denominator_id
from valued
