-- One row is a rate, ratio or share of one round, with its standard error and 95% interval.
-- Pick rows, and never sum or average them: `All` and `both` have rows of their own. Counts are in `fact_counts`.
{{ config(view=true, key=["year", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
select
    year, province, series, basis, indicator, sex, age_group,
    province = 'All' and basis = 'de facto' and sex = 'both' and age_group = 'all' as is_headline,
    unit, estimate, se, cv, ci_low, ci_high, sample_events, note, simulated
from {{ view("estimates") }}
where unit not in ('events', 'persons')
