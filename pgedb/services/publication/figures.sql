-- name: figures
-- The de facto figures of `estimates`, those of `estimates_by` for all ages, and the standard ones of `mortality`.
-- A life table that starts after birth has a `detail`, and its life expectancy is left out.
with found as (
    select *, '' as breakdown, '' as category from estimates where basis = 'de facto'
    union all by name
    select * from estimates_by where basis = 'de facto' and age_group = 'all'
    union all by name
    select *, 'all' as age_group
    from (
        select *, '' as breakdown, '' as category from fact_mortality
        union all by name
        select *, first_year as year from demographic_estimates where result_id is null and breakdown = 'type'
    )
    where detail is null and year in (select year from estimates where indicator = 'age_specific_death_rate')
)
select
    year, province, breakdown, category, series, indicator, sex, age_group, age_from, age_to,
    estimate, cv, ci_low, ci_high, note
from found
left join dim_category using (breakdown, category)
order by year, sort_order, age_from
