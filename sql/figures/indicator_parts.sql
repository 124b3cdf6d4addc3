-- One row is a total that enters an indicator: added above the line (1), taken away (-1), or below the line (0).
-- `sex` is the figure's own unless given. `ages` is 'any', the figure's 'group', or the 'fixed' range given.
-- @step
select indicator, sign, event, sex, ages, age_from, age_to, subset
from (values
    ('births', 1, 'birth', null, 'any', null, null, 'all'),
    ('deaths', 1, 'death', null, 'any', null, null, 'all'),
    ('population', 1, 'population', null, 'any', null, null, 'all'),
    ('births_by_age', 1, 'birth', null, 'group', null, null, 'all'),
    ('deaths_by_age', 1, 'death', null, 'group', null, null, 'all'),
    ('population_by_age', 1, 'population', null, 'group', null, null, 'all'),

    ('crude_birth_rate', 1, 'birth', null, 'any', null, null, 'all'),
    ('crude_birth_rate', 0, 'population', null, 'any', null, null, 'all'),
    ('crude_death_rate', 1, 'death', null, 'any', null, null, 'all'),
    ('crude_death_rate', 0, 'population', null, 'any', null, null, 'all'),
    ('natural_increase_rate', 1, 'birth', null, 'any', null, null, 'all'),
    ('natural_increase_rate', -1, 'death', null, 'any', null, null, 'all'),
    ('natural_increase_rate', 0, 'population', null, 'any', null, null, 'all'),

    ('infant_mortality_rate', 1, 'death', null, 'fixed', 0, 0, 'all'),
    ('infant_mortality_rate', 0, 'birth', null, 'any', null, null, 'all'),
    ('age_specific_death_rate', 1, 'death', null, 'group', null, null, 'all'),
    ('age_specific_death_rate', 0, 'population', null, 'group', null, null, 'all'),
    ('broad_age_death_rate', 1, 'death', null, 'group', null, null, 'all'),
    ('broad_age_death_rate', 0, 'population', null, 'group', null, null, 'all'),

    ('age_specific_fertility_rate', 1, 'birth', null, 'group', null, null, 'all'),
    ('age_specific_fertility_rate', 0, 'population', 'female', 'group', null, null, 'all'),
    ('general_fertility_rate', 1, 'birth', null, 'any', null, null, 'all'),
    ('general_fertility_rate', 0, 'population', 'female', 'fixed', 15, 49, 'all'),
    ('total_fertility_rate', 1, 'birth', null, 'group', null, null, 'all'),
    ('total_fertility_rate', 0, 'population', 'female', 'group', null, null, 'all'),
    ('gross_reproduction_rate', 1, 'birth', 'female', 'group', null, null, 'all'),
    ('gross_reproduction_rate', 0, 'population', 'female', 'group', null, null, 'all'),

    ('sex_ratio_at_birth', 1, 'birth', 'male', 'any', null, null, 'all'),
    ('sex_ratio_at_birth', 0, 'birth', 'female', 'any', null, null, 'all'),
    ('parity_4_plus_share', 1, 'birth', null, 'any', null, null, 'parity 4+'),
    ('parity_4_plus_share', 0, 'birth', null, 'any', null, null, 'known parity'),
    ('under_15_share', 1, 'population', null, 'fixed', 0, 14, 'all'),
    ('under_15_share', 0, 'population', null, 'any', null, null, 'all'),

    ('birth_completeness', 1, 'birth', null, 'any', null, null, 'listed in dual areas'),
    ('birth_completeness', 0, 'birth', null, 'any', null, null, 'estimated in dual areas'),
    ('death_completeness', 1, 'death', null, 'any', null, null, 'listed in dual areas'),
    ('death_completeness', 0, 'death', null, 'any', null, null, 'estimated in dual areas'),

    ('population_growth_ratio', 1, 'population', null, 'any', null, null, 'last year'),
    ('population_growth_ratio', 0, 'population', null, 'any', null, null, 'first year'),
    ('population_growth_rate', 1, 'population', null, 'any', null, null, 'last year'),
    ('population_growth_rate', 0, 'population', null, 'any', null, null, 'first year')
) as listed (indicator, sign, event, sex, ages, age_from, age_to, subset)
