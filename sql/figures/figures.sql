-- One row is a figure that a period supports, with its labels.
{{ config(key=["period", "figure_id"]) }}
select
    period, figure_id, first_year, last_year, series, basis, indicator,
    figure_sex as sex,
    case when figure_age_from is null then 'all' else {{ age_label("figure_age_from", "figure_age_to") }} end as age_group,
    figure_age_from as age_from,
    nullif(figure_age_to, {{ oldest_age }}) as age_to,
    case when unit = 'persons' and first_year < last_year then 'person-years' else unit end as unit,
    multiplier, interval_scale, is_ratio,
    case when annualised then last_year - first_year end as years_of_growth,
    simulated
from (
    select distinct period, figure_id, series, basis, indicator, figure_sex, figure_age_from, figure_age_to, is_ratio
    from {{ ref("figure_parts") }}
) as supported
join {{ ref("indicators") }} using (indicator)
join {{ ref("periods") }} using (period)
where year = last_year
