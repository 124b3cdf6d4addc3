-- One row is a column of a breakdown that is asked for, with its place there. A breakdown is its columns' names,
-- joined by commas. They are those of the table `breakdowns`, unless the argument `by` gives others.
-- The breakdown '' is the whole, and has one column of that name, which every row records.
{{ config(key=["breakdown", "place"]) }}
{% if var("by") is string or not var("by") %}
with listed as (
    select distinct replace(lower(breakdown), ' ', '') as breakdown from {{ source("breakdowns") }}
)
select breakdown, place, split_part(breakdown, ',', place) as column_name, place = max(place) over (partition by breakdown) as is_last
from listed
cross join (values (1), (2), (3), (4), (5), (6)) as places (place)
where split_part(breakdown, ',', place) <> ''
{% else %}
select *
from (values
{% set comma = joiner(",\n") %}
{% for columns in var("by") %}
    {%- for column in columns or [""] %}
        {{- comma() }}    {{ [columns | join(","), loop.index, column, loop.last] | literal }}
    {%- endfor %}
{%- endfor %}

) as listed (breakdown, place, column_name, is_last)
{% endif %}
