-- One row is a figure in a province or All, with its standard error and 95% interval from Student's t.
-- The interval is symmetric on the figure's own scale: log, logit or linear.
{{ config(key=["period", "figure_id", "province"]) }}
-- All has a branch of its own, so that a query for one province reads no other's areas.
with variances as (
    select period, figure_id, province, province_variance as variance, province_ratio_squares as ratio_squares, ratio_df
    from {{ ref("variance_parts") }}
    union all
    select period, figure_id, 'All', sum(national_variance), sum(national_ratio_squares), sum(ratio_df)
    from {{ ref("variance_parts") }}
    group by period, figure_id
),
errors as (
    select
        figure_status.*,
        case
            when not has_se then null
            -- Below this a standard error is rounding error, as in a share of exactly 1.
            when sqrt(variance) > 1e-12 * abs(estimate) then sqrt(variance)
            else 0
        end as se,
        ratio_df, ratio_squares
    from {{ ref("figure_status") }} as figure_status
    left join variances using (period, figure_id, province)
),
-- Where the error of Z matters, its few donors limit the degrees of freedom (Satterthwaite's approximation).
freedom as (
    select
        *,
        case when ratio_share = 0 then design_df else cast(least(
            coalesce(nullif(design_df, 0), 1000000),
            floor(1e-9 + 1 / (coalesce(power(1 - ratio_share, 2) / nullif(design_df, 0), 0) + power(ratio_share, 2) / ratio_df))
        ) as integer) end as df
    from (
        select *, case when se > 0 and ratio_squares > 0 then least(ratio_squares / (se * se), 1) else 0 end as ratio_share from errors
    ) as with_ratio_share
),
-- Half the interval's width, on its own scale.
margins as (
    select
        *,
        -- With no degrees of freedom there was no sampling, and capture error is taken to be normal.
        se * coalesce({{ students_t("df") | indent(8) }}, 1.959963984540054) / case
            when interval_scale = 'linear' and (estimate <> 0 or se > 0) then 1
            when interval_scale = 'log' and estimate > 0 then estimate
            when interval_scale = 'logit' and estimate > 0 and estimate < 1 - 1e-12 then estimate * (1 - estimate)
        end as margin
    from freedom
),
factors as (
    select *, case when margin < 200 then exp(margin) end as margin_factor from margins
)
select
    *,
    se / nullif(abs(estimate), 0) as cv,
    case interval_scale
        when 'log' then estimate / margin_factor
        when 'logit' then estimate / (estimate + (1 - estimate) * margin_factor)
        else estimate - margin
    end as ci_low,
    case interval_scale
        when 'log' then estimate * margin_factor
        when 'logit' then estimate / (estimate + (1 - estimate) / margin_factor)
        else estimate + margin
    end as ci_high,
    {{ figure_note(
        "case when interval_scale = 'logit' and estimate >= 1 - 1e-12 then 'A share of 1 has no interval.' end",
        "case when se = 0 and estimate <> 0 and is_census then 'Every area was taken, so there is no sampling error.' end",
    ) }} as note
from factors
