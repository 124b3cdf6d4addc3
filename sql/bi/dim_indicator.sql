-- One row is an indicator of `estimates` or `fact_mortality`, with its label, its unit and whether it may be summed.
{{ config(view=true, key=["indicator"]) }}
select
    indicator,
    label,
    unit,
    unit in ('events', 'persons') as is_summable,
    by_sex,
    age_grouping not in ('none', 'summed') as by_age,
    definition
from {{ view("indicators") }}
union all
select indicator, label, unit, false, true, false, definition
from (values
    ('under_five_mortality_rate', 'Under-five mortality rate', 'per 1,000', 'The chance of dying before age 5.'),
    ('adult_mortality_rate', 'Adult mortality rate', 'per 1,000', 'The chance, at age 15, of dying before age 60.'),
    ('life_expectancy', 'Life expectancy', 'years', 'The mean years of life left at the first age of the life table.'),
    ('standardised_death_rate', 'Age-standardised death rate', 'per 1,000', 'Death rates by age, weighted by the WHO World Standard.')
) as of_life_tables (indicator, label, unit, definition)
