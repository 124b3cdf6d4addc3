{# What tells one cell from another, apart from its ages. See the step `cells`. #}
{% macro cell_columns() -%}
deck, event, tally, sex, parity_class, residence
{%- endmacro %}

{# A join on a number that may be unknown on both sides. PostgreSQL cannot hash `is not distinct from`. #}
{% macro same_or_unknown(left, right) -%}
coalesce({{ left }}, -1) = coalesce({{ right }}, -1)
{%- endmacro %}
