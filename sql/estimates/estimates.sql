-- One row is one figure of one round, with its design-based standard error and 95% interval.
-- Province `All` and sex `both` are totals of other rows. What cannot be estimated is NULL, and `note` says why.
{{ config(view=true, stored=true, key=["year", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
select
    period as year, province, series, basis, indicator, sex, age_group, unit,
    estimate, se, cv, df, ci_low, ci_high, sample_events, note, age_from, age_to, simulated
from {{ ref("figure_intervals") }}
