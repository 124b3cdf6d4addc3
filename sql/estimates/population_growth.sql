-- One row is the growth of the counted population between two rounds (Yusuf, Table 9): as the ratio of the last
-- count to the first, or as a geometric annual rate.
-- @use periods = round_pairs
-- @use indicators = growth_indicators
select
    first_year, last_year, province, basis, indicator, unit, estimate, se, cv, df, ci_low, ci_high, note, simulated
from period_estimates
