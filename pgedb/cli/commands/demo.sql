-- name: headlines
select year, series, indicator, estimate, se, ci_low, ci_high, unit, simulated
from estimates
where province = 'All' and sex = 'both' and basis = 'de facto' and series = 'CD'
    and indicator in ('crude_birth_rate', 'crude_death_rate', 'infant_mortality_rate', 'total_fertility_rate')
order by indicator, year
