-- One row is a province's part of a figure's variance, for its own figure and for All's. Where `covariance_sums` lost
-- digits, the squares of the units' deviations are summed in its place. That loses none, but is far slower.
-- `ratio_df` is k - 1, summed over the ratios Z that the figure rests on (docs/method.md#the-error-of-z).
{{ config(key=["period", "figure_id", "province"]) }}
with squares as (
    select
        period, figure_id, province,
        sum(power(province_deviation, 2)) as province_squares, sum(power(national_deviation, 2)) as national_squares
    from {{ ref("unit_deviations", imprecise_only=true) }}
    group by period, figure_id, province
),
freedom as (
    select period, figure_id, province, sum(donors - 1) as ratio_df
    from (
        select distinct period, figure_id, province, year, ratio_id, donors
        from {{ gradients() }}
        join (select distinct period, province, total_id, year, ratio_id, donors from {{ ref("ratio_deviations") }}) as ratios
            using (period, province, total_id)
    ) as used
    group by period, figure_id, province
)
select
    period, figure_id, province, province_ratio_squares, national_ratio_squares, ratio_df,
    coalesce(province_squares, province_variance) as province_variance,
    coalesce(national_squares, national_variance) as national_variance
from {{ ref("covariance_sums") }}
left join squares using (period, figure_id, province)
left join freedom using (period, figure_id, province)
