{# A category is the values of a breakdown's columns in order, joined by a character that no value holds. #}
{% set separator = "chr(31)" %}

{# The columns that a figure has only in a breakdown, ready for a select list. #}
{% macro category_columns() -%}
{{ "breakdown, category, " if var("by") else "" }}
{%- endmacro %}

{# A kept column by its name: the value in the first of these sets that has one, or else that of the area `areas`. #}
{% macro kept_value(name) -%}
coalesce(
    {%- for set_id in varargs + ("areas.kept_set_id",) -%}
    (select value from {{ source("kept_values") }} as kept where kept.kept_set_id = {{ set_id }} and column_name = {{ name | literal }})
    {{- ", " if not loop.last else "" }}
    {%- endfor -%}
) as {{ name | identifier }}
{%- endmacro %}
