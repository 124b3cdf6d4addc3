{# What a breakdown adds to a cell, each column after a comma. See the step `area_counts`. #}
{% macro profile_columns() -%}
{% if var("by") %}, area_profile, kept_profile, partner_profile{% for name in card_columns if may_be_asked(name) %}, card_{{ name }}{% endfor %}{% endif %}
{%- endmacro %}

{# What tells one cell from another, apart from its ages. See the step `cells`. #}
{% macro cell_columns() -%}
deck, event, tally, sex, detail, residence{{ profile_columns() }}
{%- endmacro %}

{# The same as a list, for a step's key. #}
{% macro cell_key() -%}
year, {{ cell_columns() }}, age_from, age_to
{%- endmacro %}

{# What tells one total from another. See the step `figure_parts`. #}
{% macro total_columns() -%}
{{ "breakdown, cell_category, " if var("by") else "" }}basis, deck, event, tally, sex, by_age, age_from, age_to, parity, round, days, maternal
{%- endmacro %}

{# The cells whose unknown ages are spread together: those of one sex, or of unknown sex. #}
{% macro age_class() -%}
year, province_id, basis, deck, event, tally, sex
{%- endmacro %}

{# A step of counts, with the `cell_id` of each row. An unknown age is joined as -1, since PostgreSQL cannot hash
   `is not distinct from`. Every row has a cell: the join is a left one to keep the planner to the order written. #}
{% macro with_cell_id(step) -%}
{% set ages = "coalesce(age_from, -1) as joined_from, coalesce(age_to, -1) as joined_to" -%}
(select *, {{ ages }} from {{ ref(step) }}) as counts
left join (select year, {{ cell_columns() }}, {{ ages }}, cell_id from {{ ref("cells") }}) as cell_ids
    using (year, {{ cell_columns() }}, joined_from, joined_to)
{%- endmacro %}
