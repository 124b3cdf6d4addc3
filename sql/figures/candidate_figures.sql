-- One row is a figure that a period might support, or one of the nine terms of a summed fertility figure.
-- @step
with listed_groups as (
    select first_year, last_year, series, event as age_grouping, age as age_from,
        lead(age) over (partition by first_year, last_year, deck, event order by age) - 1 as age_to
    from age_cuts
    join deck_series using (deck)
    where event <> 'birth' or age between 10 and 55
),
fixed_groups as (
    select age_grouping, age_from, age_to
    from (values ('none', -1, -1), ('broad', 1, 14), ('broad', 15, 44), ('broad', 45, 999))
        as listed (age_grouping, age_from, age_to)
    union all
    select 'summed', age, age + 4 from standard_cuts where age between 10 and 50
),
age_groups as (
    select first_year, last_year, series, age_grouping, age_from, age_to
    from listed_groups
    where age_to is not null
    union all
    select first_year, last_year, series, age_grouping, age_from, age_to
    from period_rounds
    cross join fixed_groups
    cross join (values ('LR'), ('CS'), ('CD')) as all_series (series)
),
candidates as (
    select
        first_year, last_year, series, basis, indicator, sex, multiplier, interval_scale,
        age_from as term_from,
        age_to as term_to,
        case when age_grouping = 'summed' then -1 else age_from end as age_from,
        case when age_grouping = 'summed' then -1 else age_to end as age_to,
        age_grouping = 'summed' and age_from in (10, 50) as is_optional
    from age_groups
    join indicators using (age_grouping)
    cross join (values ('both'), ('male'), ('female')) as sexes (sex)
    cross join (values ('de facto'), ('de jure')) as bases (basis)
    where (by_sex or sex = 'both') and (basis = 'de facto' or series = 'CS')
)
select
    candidates.*,
    cast(dense_rank() over (
        partition by first_year, last_year order by series, basis, indicator, sex, age_from
    ) as integer) as figure_id
from candidates
