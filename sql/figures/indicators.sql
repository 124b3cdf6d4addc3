-- One row is an indicator: its unit, how it is broken down, and the scale on which its interval is symmetric.
select indicator, label, unit, cast(multiplier as double precision) as multiplier, by_sex, age_grouping, interval_scale
from (values
    ('births', 'Births', 'events', 1, true, 'none', 'log'),
    ('deaths', 'Deaths', 'events', 1, true, 'none', 'log'),
    ('population', 'Population', 'persons', 1, true, 'none', 'log'),
    ('births_by_age', 'Births by age of mother', 'events', 1, true, 'birth', 'log'),
    ('deaths_by_age', 'Deaths by age', 'events', 1, true, 'death', 'log'),
    ('population_by_age', 'Population by age', 'persons', 1, true, 'population', 'log'),
    ('crude_birth_rate', 'Crude birth rate', 'per 1,000', 1000, false, 'none', 'log'),
    ('crude_death_rate', 'Crude death rate', 'per 1,000', 1000, true, 'none', 'log'),
    ('natural_increase_rate', 'Rate of natural increase', 'per 1,000', 1000, false, 'none', 'linear'),
    ('infant_mortality_rate', 'Infant mortality rate', 'per 1,000', 1000, true, 'none', 'log'),
    ('age_specific_death_rate', 'Death rate by age', 'per 1,000', 1000, true, 'death', 'log'),
    ('broad_age_death_rate', 'Death rate by broad age group', 'per 1,000', 1000, true, 'broad', 'log'),
    ('age_specific_fertility_rate', 'Fertility rate by age', 'per 1,000', 1000, false, 'birth', 'log'),
    ('general_fertility_rate', 'General fertility rate', 'per 1,000', 1000, false, 'none', 'log'),
    ('total_fertility_rate', 'Total fertility rate', 'per woman', 5, false, 'summed', 'log'),
    ('gross_reproduction_rate', 'Gross reproduction rate', 'per woman', 5, false, 'summed', 'log'),
    ('sex_ratio_at_birth', 'Sex ratio at birth', 'males per 100 females', 100, false, 'none', 'log'),
    ('parity_4_plus_share', 'Share of births of parity 4 or more', 'proportion', 1, false, 'none', 'logit'),
    ('under_15_share', 'Share of population under 15', 'proportion', 1, true, 'none', 'logit'),
    ('birth_completeness', 'Completeness of births', 'proportion', 1, false, 'none', 'logit'),
    ('death_completeness', 'Completeness of deaths', 'proportion', 1, false, 'none', 'logit'),
    ('population_growth_ratio', 'Last population over first', 'ratio', 1, false, 'none', 'log'),
    ('population_growth_rate', 'Annual population growth rate', 'per 1,000', 1000, false, 'none', 'linear')
) as listed (indicator, label, unit, multiplier, by_sex, age_grouping, interval_scale)
