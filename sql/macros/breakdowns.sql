{# A category is the values of a breakdown's columns in order, joined by a character that no value holds. #}
{% set separator = "chr(31)" %}

{# The columns that a breakdown can name without `keep`: those of an area, and those of a card with their values. #}
{% set area_columns = ["type", "district", "stratum"] %}
{% set card_columns = {"cause": "cause", "month": "cast(extract(month from event_date) as integer)", "parity": "parity"} %}

{# A card's columns, ready for a select list. #}
{% macro card_values() -%}
{% for name, value in card_columns.items() %}{{ value ~ " as " if value != name else "" }}{{ name }}{{ ", " if not loop.last else "" }}{% endfor %}
{%- endmacro %}

{# Not empty if a breakdown may ask for this column. What the table `breakdowns` lists is not known until the query runs. #}
{% macro may_be_asked(name) -%}
{{ "yes" if var("by") is string or not var("by") or name in var("by") | sum(start=()) else "" }}
{%- endmacro %}

{# Takes each row once for each of these columns, as `column_name`. #}
{% macro for_each_column(names) -%}
cross join (values {% for name in names %}('{{ name }}'){{ ", " if not loop.last else "" }}{% endfor %}) as names (column_name)
{%- endmacro %}

{# After that join, the value of the column that is named, as text. #}
{% macro named_value(names) -%}
case column_name {% for name in names %}when '{{ name }}' then cast({{ name }} as text) {% endfor %}end
{%- endmacro %}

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
