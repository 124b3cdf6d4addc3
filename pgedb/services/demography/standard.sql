-- name: years_with_death_rates_by_type
select distinct year
from estimates_by
join breakdowns using (breakdown)
where breakdown = 'type' and indicator = 'age_specific_death_rate' and basis = 'de facto'
