{# Figures are reported for each province, and for All. This join takes each row twice, once for each. #}
{% macro for_province_and_all() -%}
cross join (values (false), (true)) as reported (national)
{%- endmacro %}

{# After that join, the name under which a row is reported. #}
{% macro reported_province(province="province") -%}
case when national then 'All' else {{ province }} end
{%- endmacro %}
