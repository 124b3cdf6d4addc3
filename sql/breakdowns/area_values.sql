-- One row is an area's value in a column that a breakdown asks for. A blank has no row.
{{ config(key=["area_id", "column_name"]) }}
with all_values as (
    select area_id, column_name, {{ named_value(area_columns) }} as value
    from {{ source("sample_areas") }}
    join {{ source("strata") }} using (stratum_id)
    {{ for_each_column(area_columns) }}
    union all
    select area_id, column_name, value
    from {{ source("sample_areas") }}
    join {{ source("kept_values") }} using (kept_set_id)
)
select area_id, column_name, value
from all_values
where value is not null and column_name in (select column_name from {{ ref("chosen_breakdowns") }})
