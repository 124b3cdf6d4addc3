{# The step of derivatives that the variance is taken of: the figures', or those of quantities derived from them. #}
{% macro gradients() -%}
{{ ref("derived_gradients" if var("derivatives") else "figure_gradients") }}
{%- endmacro %}
