-- One row is a figure of a saved analysis, such as life expectancy, the NRR or an adjusted birth rate.
-- `detail` is its age group, year or scenario. What cannot be estimated is NULL, and `note` says why.
{{ config(view=true, key=["result_id", "indicator", "detail"]) }}
select
    result_id, analysis, first_year, last_year, province, series, basis, sex, method, parameters,
    indicator, detail, unit, estimate, se, cv, df, ci_low, ci_high, note, stale, simulated,
    breakdown, category
from {{ source("saved_figures") }}
join {{ view("results") }} using (result_id)
