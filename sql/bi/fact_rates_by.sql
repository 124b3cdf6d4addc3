-- One row is a rate, ratio or share of one category of a breakdown, with its standard error and 95% interval.
-- Pick rows, and never sum or average them. Join `dim_category` on `category_key`.
{{ config(view=true, key=["year", "category_key", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
select
    year, concat(breakdown, '=', category) as category_key, breakdown, category,
    province, series, basis, indicator, sex, age_group,
    province = 'All' and basis = 'de facto' and sex = 'both' and age_group = 'all' as is_headline,
    unit, estimate, se, cv, ci_low, ci_high, sample_events, note, simulated
from {{ view("estimates_by") }}
where unit not in ('events', 'persons')
