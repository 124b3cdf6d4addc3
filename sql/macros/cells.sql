{# What tells one cell from another, apart from its ages. See the step `cells`. #}
{% macro cell_columns() -%}
deck, event, tally, sex, detail, residence
{%- if var("by") %}, area_profile, kept_profile, partner_profile, cause, month, card_parity{% endif %}
{%- endmacro %}

{# The same as a list, for a step's key. #}
{% macro cell_key() -%}
year, {{ cell_columns() }}, age_from, age_to
{%- endmacro %}

{# The cells whose unknown ages are spread together: those of one sex, or of unknown sex. #}
{% macro age_class() -%}
year, province_id, basis, deck, event, tally, sex
{%- endmacro %}

{# A join on a number that may be unknown on both sides. PostgreSQL cannot hash `is not distinct from`. #}
{% macro same_or_unknown(left, right) -%}
coalesce({{ left }}, -1) = coalesce({{ right }}, -1)
{%- endmacro %}
