-- One row is an area's value in a column that a breakdown asks for. A blank has no row.
{{ config(key=["area_id", "column_name"]) }}
with all_values as (
    select area_id, column_name, case column_name when 'type' then type when 'district' then district else stratum end as value
    from {{ source("sample_areas") }}
    join {{ source("strata") }} using (stratum_id)
    cross join (values ('type'), ('district'), ('stratum')) as names (column_name)
    union all
    select area_id, column_name, value
    from {{ source("sample_areas") }}
    join {{ source("kept_values") }} using (kept_set_id)
)
select area_id, column_name, value
from all_values
where value is not null and column_name in (select column_name from {{ ref("chosen_breakdowns") }})
