-- One row is a set of kept values that has a column asked for. Sets that agree in every such column share a
-- profile, which is the id of the first of them.
{{ config(key=["kept_set_id"]) }}
with described as (
    select kept_set_id, string_agg(concat(column_name, '=', value), {{ separator }} order by column_name) as description
    from {{ source("kept_values") }}
    where column_name in (select column_name from {{ ref("chosen_breakdowns") }})
    group by kept_set_id
)
select kept_set_id, min(kept_set_id) over (partition by description) as kept_profile
from described
