-- One row is the growth of the counted population between two rounds (Yusuf, Table 9): as the ratio of the last
-- count to the first, or as a geometric annual rate.
{{ config(view=true, planned=true, key=["first_year", "last_year", "province", "basis", "indicator"]) }}
select first_year, last_year, province, basis, indicator, unit, estimate, se, cv, df, ci_low, ci_high, note, simulated
from {{ ref(
    "figure_intervals", spans=var("spans") or "all", ends_only=true, indicator=["population_growth_ratio", "population_growth_rate"]
) }}
