-- One row is an indicator, with its label, its unit and whether it may be summed.
{{ config(view=true, key=["indicator"]) }}
select
    indicator,
    label,
    unit,
    unit in ('events', 'persons') as is_summable,
    by_sex,
    age_grouping not in ('none', 'summed') as by_age
from {{ view("indicators") }}
