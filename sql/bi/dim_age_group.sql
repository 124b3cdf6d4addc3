-- One row is an age group that some figure uses, with its place in order of age.
-- The standard groups, 0, 1-4, 5-9 ... 85+, never overlap. Others can overlap them.
{{ config(view=true, key=["age_group"]) }}
with used as (
    select age_group, age_from, age_to from {{ view("estimates") }}
    union
    select age_group, age, age + width - 1 from {{ view("life_tables") }}
    union
    select age_group, age, age + width - 1 from {{ view("fact_life_tables") }}
    union
    select 'unknown', null, null
)
select
    age_group,
    cast(age_from as integer) as age_from,
    cast(age_to as integer) as age_to,
    age_group = 'all' as is_total,
    age_group in ('0', '1-4', '85+')
        or coalesce(age_from between 5 and 80 and age_from % 5 = 0 and age_to = age_from + 4, false) as is_standard,
    cast(row_number() over (order by age_group <> 'all', age_from nulls last, age_to nulls last) as integer) as sort_order
from used
