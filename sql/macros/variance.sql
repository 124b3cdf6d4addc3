{# The variance is taken of the figures, or of quantities derived from them. These two name the steps for either. #}
{% macro gradients() -%}
{{ ref("derived_gradients" if var("derivatives") else "figure_gradients") }}
{%- endmacro %}

{% macro cells_of_totals() -%}
{{ ref("derived_cells" if var("derivatives") else "total_cells") }}
{%- endmacro %}

{# An area enters its province's figure and that of All. A column that differs between the two begins with these. #}
{% set scopes = ["province", "national"] %}
