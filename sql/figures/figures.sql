-- One row is a figure that a period supports, with its labels. A figure that is just one total, or a ratio of two,
-- has their numbers in `numerator_id` and `denominator_id`.
{{ config(key=["period", "figure_id"]) }}
with supported as (
    select
        period, figure_id, sources_id, {{ category_columns() }}series, basis, indicator, figure_sex, figure_age_from, figure_age_to, is_ratio,
        count(*) filter (where in_numerator) = 1 and count(*) <= 2 and min(sign) = 1 as is_simple,
        min(total_id) filter (where in_numerator) as numerator_id,
        min(total_id) filter (where not in_numerator) as denominator_id
        {% if var("by") %}
        , not bool_and(has_own_cells) as is_part_of_rate
        , bool_and(cell_category = category) as is_within_category
        , bool_or(all_categories) as is_share
        {% endif %}
    from {{ ref("figure_parts") }}
    group by period, figure_id, sources_id, {{ category_columns() }}series, basis, indicator, figure_sex, figure_age_from, figure_age_to, is_ratio
)
select
    period, figure_id, first_year, last_year, {{ category_columns() }}series, basis, indicator,
    {% if var("by") %}
    is_part_of_rate, is_within_category, is_share,
    {% endif %}
    figure_sex as sex,
    case when figure_age_from is null then 'all' else {{ age_label("figure_age_from", "figure_age_to") }} end as age_group,
    figure_age_from as age_from,
    nullif(figure_age_to, {{ oldest_age }}) as age_to,
    case when unit = 'persons' and first_year < last_year then 'person-years' else unit end as unit,
    multiplier, interval_scale, is_ratio,
    case when annualised then years_between end as years_of_growth,
    case when is_simple then numerator_id end as numerator_id,
    case when is_simple then denominator_id end as denominator_id,
    sources_id, simulated
from supported
join {{ ref("indicators") }} using (indicator)
join {{ ref("periods") }} using (period)
where year = last_year
