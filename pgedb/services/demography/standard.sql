-- name: years_with_death_rates_by_type
select distinct year
from estimates_by
join breakdowns using (breakdown)
where breakdown = 'type' and indicator = 'age_specific_death_rate' and basis = 'de facto'

-- A warehouse of stillbirths alone has estimates, but none that the analyses read.
-- name: any_input
select 1 from estimates where basis = 'de facto' and indicator in ('births', 'deaths', 'population_by_age') limit 1
