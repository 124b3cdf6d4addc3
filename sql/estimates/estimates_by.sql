-- One row is one figure of one category of a breakdown that the table `breakdowns` lists. Categories keep the whole
-- sample's weights and design, so their totals add up to those of `estimates`. Crossed columns are joined by commas.
{{ config(view=true, stored=true, key=["year", "breakdown", "category", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
select
    breakdown, replace(category, {{ separator }}, ',') as category,
    period as year, province, series, basis, indicator, sex, age_group, unit,
    estimate, se, cv, df, ci_low, ci_high, sample_events, note, age_from, age_to, simulated
from {{ ref("figure_intervals", by=var("by") or "listed") }}
