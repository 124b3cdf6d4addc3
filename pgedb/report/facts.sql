-- name: figures
-- Every de facto estimate, and life expectancy at birth from the standard life tables.
select year, province, series, indicator, sex, age_group, age_from, age_to, estimate, ci_low, ci_high, note
from estimates
where basis = 'de facto'
union all
select first_year, province, series, indicator, sex, 'all', null, null, estimate, ci_low, ci_high, note
from demographic_estimates
where indicator = 'life_expectancy' and detail is null and {is_standard}
    and first_year in (select year from estimates where indicator = 'age_specific_death_rate')
order by year, age_from
