{# An automatic link needs review if the estimates leave it out, or count it at a probability below 0.9. #}
{% macro is_doubtful(links) -%}
({{ links }}.status = 'doubtful'
        or ({{ links }}.status = 'matched' and {{ links }}.source = 'automatic' and {{ links }}.probability < 0.9))
{%- endmacro %}
