-- One row is a figure in a province or All, with its standard error and 95% interval from Student's t.
-- The interval is symmetric on the figure's own scale: log, logit or linear.
-- @step
with t_quantiles as (
    select df, cast(t as double precision) as t
    from (values
        (1, 12.706204736175), (2, 4.302652729749), (3, 3.182446305284), (4, 2.776445105198),
        (5, 2.570581835636), (6, 2.446911851145), (7, 2.364624251593), (8, 2.306004135204),
        (9, 2.262157162798), (10, 2.228138851986), (11, 2.200985160092), (12, 2.178812829667),
        (13, 2.160368656463), (14, 2.144786687918), (15, 2.131449545560), (16, 2.119905299221),
        (17, 2.109815577833), (18, 2.100922040241), (19, 2.093024054408), (20, 2.085963447266),
        (21, 2.079613844728), (22, 2.073873067904), (23, 2.068657610419), (24, 2.063898561628),
        (25, 2.059538552753), (26, 2.055529438643), (27, 2.051830516480), (28, 2.048407141795),
        (29, 2.045229642133), (30, 2.042272456301), (31, 2.039513446396), (32, 2.036933343460),
        (33, 2.034515297449), (34, 2.032244509318), (35, 2.030107928250), (36, 2.028094000980),
        (37, 2.026192463029), (38, 2.024394163912), (39, 2.022690920037), (40, 2.021075390306)
    ) as listed (df, t)
),
variances as (
    select first_year, last_year, figure_id, province, sum(variance) as variance
    from variance_terms
    group by first_year, last_year, figure_id, province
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
        cast(1 as double precision) / nullif(df, 0) as v
    from figure_status
    left join variances using (first_year, last_year, figure_id, province)
),
margins as (
    select
        errors.*,
        -- Past the table, the Cornish-Fisher series in 1 / df is good to 1e-10.
        se * coalesce(
            t,
            1.959963984540054 + v * (2.372271230299 + v * (2.822498615740
                + v * (2.555849679508 + v * (1.589534053394 + v * 0.732898211982))))
        ) as margin,
        case
            when interval_scale = 'linear' and (estimate <> 0 or se > 0) then 1
            when interval_scale = 'log' and estimate > 0 then estimate
            when interval_scale = 'logit' and estimate > 0 and estimate < 1 - 1e-12 then estimate * (1 - estimate)
        end as scale_slope
    from errors
    left join t_quantiles using (df)
),
spreads as (
    select
        margins.*,
        case when margin / scale_slope < 200 then exp(margin / scale_slope) end as spread
    from margins
)
select
    first_year,
    last_year,
    figure_id,
    province,
    estimate,
    se,
    se / nullif(abs(estimate), 0) as cv,
    df,
    case interval_scale
        when 'log' then estimate / spread
        when 'logit' then estimate / (estimate + (1 - estimate) * spread)
        else estimate - margin / scale_slope
    end as ci_low,
    case interval_scale
        when 'log' then estimate * spread
        when 'logit' then estimate / (estimate + (1 - estimate) / spread)
        else estimate + margin / scale_slope
    end as ci_high,
    sample_events,
    nullif(concat_ws(
        ' ',
        note,
        case when interval_scale = 'logit' and estimate >= 1 - 1e-12 then 'A share of 1 has no interval.' end,
        case when simulated then 'From simulated data.' end
    ), '') as note,
    simulated
from spreads
