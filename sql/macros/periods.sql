{# A period is what a figure is reported for: one round, or a span of pooled rounds. See the step `periods`. #}

{# A condition that keeps to the rounds asked for, so that no others are read. #}
{% macro in_chosen_years(column) -%}
{{ column ~ " in " ~ var("years") | literal if var("years") else "true" }}
{%- endmacro %}

{# For a CTE that a step reads twice. DuckDB would materialize it, and no filter on the year or the province would
   then reach anything that it reads. #}
{% set read_twice = "not materialized" %}

{# A relation that has a `year`, with each row once for every `period` that takes in its year. #}
{% macro in_periods(relation) -%}
{% if var("spans") -%}
(select period, by_year.* from {{ relation }} as by_year join {{ ref("periods") }} using (year))
{%- else -%}
{# There is no join here, so that a filter on the period reaches the tables. -#}
(select year as period, * from {{ relation }})
{%- endif %}
{%- endmacro %}

{# The same for a step. Further arguments go to `ref`. #}
{% macro by_period(step) -%}
{{ in_periods(ref(step, **kwargs)) }} as {{ step }}
{%- endmacro %}

{# The first day of a row of the table `rounds`. A round lasts twelve months. #}
{% macro round_start() -%}
coalesce(rounds.starts_on, make_date(rounds.year, 1, 1))
{%- endmacro %}

{# The month of its round in which a date falls, from 0 to 11, where a row has the round's `starts_on`. #}
{% macro month_of_round(date) -%}
cast(extract(month from {{ date }}) - extract(month from starts_on) + 24
    - case when extract(day from {{ date }}) < extract(day from starts_on) then 1 else 0 end as integer) % 12
{%- endmacro %}

{# Names such a month, or a run of them, as in "2020-07 to 2021-02". #}
{% macro month_range(first, last) -%}
{% set name = "substr(cast(starts_on + interval '1 month' * %s as text), 1, 7)" -%}
concat({{ name | format(first) }}, case when {{ last }} > {{ first }} then concat(' to ', {{ name | format(last) }}) end)
{%- endmacro %}
