{# A period is what a figure is reported for: one round, or a span of pooled rounds. See the step `periods`. #}

{# A condition that keeps to the rounds asked for, so that no others are read. #}
{% macro in_chosen_years(column) -%}
{{ column ~ " in " ~ var("years") | literal if var("years") else "true" }}
{%- endmacro %}

{# For a CTE that a step reads twice. DuckDB would materialize it, and no filter on the year or the province would
   then reach anything that it reads. #}
{% set read_twice = "not materialized" %}

{# A step that has a `year`, with each row once for every `period` that takes in its year.
   Further arguments go to `ref`. #}
{% macro by_period(step) -%}
{% if var("spans") -%}
(select period, by_year.* from {{ ref(step, **kwargs) }} as by_year join {{ ref("periods") }} using (year))
{%- else -%}
{# There is no join here, so that a filter on the period reaches the tables. -#}
(select year as period, * from {{ ref(step, **kwargs) }})
{%- endif %} as {{ step }}
{%- endmacro %}

{# The first day of a row of the table `rounds`. A round lasts twelve months. #}
{% macro round_start() -%}
coalesce(rounds.starts_on, make_date(rounds.year, 1, 1))
{%- endmacro %}
