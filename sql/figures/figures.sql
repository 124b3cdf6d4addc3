-- One row is a figure that a period supports, with its labels.
{{ config(key=["period", "figure_id"]) }}
with supported as (
    select
        period, figure_id, {{ category_columns() }}series, basis, indicator, figure_sex, figure_age_from, figure_age_to, is_ratio
        {% if var("by") %}
        , not bool_and(has_own_cells) as is_part_of_rate
        , bool_and(cell_category = category) as is_within_category
        {% endif %}
    from {{ ref("figure_parts") }}
    group by period, figure_id, {{ category_columns() }}series, basis, indicator, figure_sex, figure_age_from, figure_age_to, is_ratio
)
select
    period, figure_id, first_year, last_year, {{ category_columns() }}series, basis, indicator,
    {% if var("by") %}
    is_part_of_rate, is_within_category,
    {% endif %}
    figure_sex as sex,
    case when figure_age_from is null then 'all' else {{ age_label("figure_age_from", "figure_age_to") }} end as age_group,
    figure_age_from as age_from,
    nullif(figure_age_to, {{ oldest_age }}) as age_to,
    case when unit = 'persons' and first_year < last_year then 'person-years' else unit end as unit,
    multiplier, interval_scale, is_ratio,
    case when annualised then years_between end as years_of_growth,
    simulated
from supported
join {{ ref("indicators") }} using (indicator)
join {{ ref("periods") }} using (period)
where year = last_year
