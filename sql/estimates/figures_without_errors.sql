-- One row is a figure in a province or All, as in `figure_intervals` but with its errors left empty. Life tables and
-- other analyses start from these, as they need only the errors of their own results.
{{ config(key=["period", "figure_id", "province"]) }}
select
    *,
    {% for column in ["se", "cv", "df", "ci_low", "ci_high"] %}
    cast(null as double precision) as {{ column }},
    {% endfor %}
    {{ figure_note() }} as note
from {{ ref("figure_status") }}
