{# Estimates of the events in an area from two lists: n1 in the register, n2 in the survey and c in both.
   The arguments must be double precision. #}

{# Petersen's estimate, which is Chandrasekar and Deming's. #}
{% macro petersen(n1="lr_events", n2="cs_events", c="common_events") -%}
{{ n1 }} * {{ n2 }} / nullif({{ c }}, 0)
{%- endmacro %}

{% macro petersen_se(n1="lr_events", n2="cs_events", c="common_events") -%}
sqrt({{ n1 }} * {{ n2 }} * ({{ n1 }} - {{ c }}) * ({{ n2 }} - {{ c }}) / power(nullif({{ c }}, 0), 3))
{%- endmacro %}

{# Chapman's estimate, which has far less bias where matches are few. #}
{% macro chapman(n1="lr_events", n2="cs_events", c="common_events") -%}
(({{ n1 }} + 1) * ({{ n2 }} + 1) / ({{ c }} + 1) - 1)
{%- endmacro %}

{% macro chapman_se(n1="lr_events", n2="cs_events", c="common_events") -%}
sqrt(({{ n1 }} + 1) * ({{ n2 }} + 1) * ({{ n1 }} - {{ c }}) * ({{ n2 }} - {{ c }}) / (power({{ c }} + 1, 2) * ({{ c }} + 2)))
{%- endmacro %}

{# The events that Chapman's estimate says both lists missed. #}
{% macro chapman_missed(n1="lr_events", n2="cs_events", c="common_events") -%}
greatest({{ chapman(n1, n2, c) }} - ({{ n1 }} + {{ n2 }} - {{ c }}), 0)
{%- endmacro %}
