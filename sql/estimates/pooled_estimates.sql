-- One row is one figure for the rounds from `first_year` to `last_year` together, for every span of two or more.
-- Totals are summed over the rounds, and rates are ratios of such sums. The standard error allows for the same areas
-- being revisited. Every span is computed whatever the filter: with many rounds, use `pgedb estimates --years`.
{{ config(view=true, planned=true, key=["first_year", "last_year", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
select
    first_year, last_year, province, series, basis, indicator, sex, age_group, unit,
    estimate, se, cv, df, ci_low, ci_high, sample_events, note, age_from, age_to, simulated
from {{ ref("figure_intervals", spans=var("spans") or "all") }}
