-- One row is a province's part of a figure's variance, for its own figure and for All's: the sum of its units' squared
-- deviations, unless `simple_variances` has it already. `ratio_squares` is the part due to the error of Z, and
-- `ratio_df` is k - 1, summed over the ratios Z that the figure rests on (docs/method.md#the-error-of-z).
{{ config(key=["period", "figure_id", "province"]) }}
with variances as (
    select
        period, figure_id, province,
        sum(province_deviation * province_deviation) as province_variance,
        sum(national_deviation * national_deviation) as national_variance,
        sum(province_from_ratios * province_from_ratios) as province_ratio_squares,
        sum(national_from_ratios * national_from_ratios) as national_ratio_squares
    from {{ ref("unit_deviations", without_simple=not var("derivatives")) }}
    group by period, figure_id, province
    {% if not var("derivatives") %}
    union all
    select * from {{ ref("simple_variances") }}
    {% endif %}
),
ratios_used as (
    select distinct period, figure_id, province, indicator, year, ratio_id, donors
    from (select distinct period, province, total_id, year, ratio_id, donors from {{ ref("ratio_deviations") }}) as ratios
    {% if var("derivatives") %}
    join {{ ref("derived_gradients") }} using (period, province, total_id)
    {% else %}
    join {{ ref("figure_parts") }} using (period, total_id)
    {% endif %}
),
-- A quantity derived from several indicators may rest almost wholly on one, so it takes the least of theirs.
freedom as (
    select period, figure_id, province, min(ratio_df) as ratio_df
    from (
        select period, figure_id, province, sum(donors - 1) as ratio_df from ratios_used group by period, figure_id, province, indicator
    ) as by_indicator
    group by period, figure_id, province
)
select *
from variances
left join freedom using (period, figure_id, province)
