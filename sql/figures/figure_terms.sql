-- One row is a term of a figure in a province or All: its numerator and denominator, the figure's estimate, and
-- the estimate's derivatives by those two. A figure is its multiplier times the sum of its terms. A total has the
-- denominator 1, and an annual rate of growth is a root of that sum, less 1.
{{ config(key=["period", "figure_id", "province", "term"]) }}
with totals as (
    select
        period, figure_id, term, {{ reported_province() }} as province,
        sum(sign * total) filter (where in_numerator) as numerator,
        sum(sign * total) filter (where not in_numerator) as denominator,
        sum(sample_count) filter (where in_numerator) as sample_events
    from {{ ref("province_totals") }}
    join {{ ref("figure_parts") }} using (period, total_id)
    {{ for_province_and_all() }}
    group by period, figure_id, term, {{ reported_province() }}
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
-- A term with no cells has no row in `totals`, and must still count.
terms as (
    select
        period, figure_id, term, province, is_optional, multiplier, years_of_growth,
        coalesce(numerator, 0) as numerator,
        case when is_ratio then nullif(denominator, 0) else 1 end as denominator,
        coalesce(sample_events, 0) as sample_events
    from (select distinct period, figure_id, term, is_optional from {{ ref("figure_parts") }}) as all_terms
    join {{ ref("figures") }} using (period, figure_id)
    join provinces using ({{ category_columns() }}period)
    left join totals using (period, figure_id, term, province)
),
summed as (
    select
        *,
        case when bool_and(denominator is not null or is_optional) over same_figure
            then sum(numerator / denominator) over same_figure
        end as sum_of_terms
    from terms
    window same_figure as (partition by period, figure_id, province)
),
annualised as (
    select *, power(nullif(sum_of_terms, 0), 1 / years_of_growth) as yearly_ratio
    from summed
),
estimated as (
    select
        *,
        multiplier * case when years_of_growth is null then sum_of_terms else yearly_ratio - 1 end as estimate,
        multiplier * coalesce(yearly_ratio / (years_of_growth * sum_of_terms), 1) as by_term
    from annualised
)
select
    period, figure_id, province, term, is_optional, numerator, denominator, sample_events, estimate,
    by_term / denominator as by_numerator,
    -by_term * numerator / (denominator * denominator) as by_denominator
from estimated
