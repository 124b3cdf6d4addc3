-- One row is a figure that rests on estimated ratios Z, in a province or All: the sum of the squares that they add
-- to the areas' deviations, and their degrees of freedom, which are k - 1 for each (docs/method.md#the-error-of-z).
{{ config(key=["period", "figure_id", "province"]) }}
with by_unit as (
    select
        period, figure_id, province, unit_id,
        sum(province_deviation) as province_deviation,
        sum(national_deviation) as national_deviation,
        -- Each of a ratio's k donors takes an equal share of its k - 1.
        sum(1 - cast(1 as double precision) / donors) as freedom
    from {{ ref("ratio_deviations") }}
    group by period, figure_id, province, unit_id
)
select
    period, figure_id, {{ reported_province() }} as province,
    sum(power(case when national then national_deviation else province_deviation end, 2)) as ratio_squares,
    sum(freedom) as ratio_df
from by_unit
{{ for_province_and_all() }}
group by period, figure_id, {{ reported_province() }}
