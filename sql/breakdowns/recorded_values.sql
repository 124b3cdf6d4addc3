-- One row is a value that some round records in a column that a breakdown asks for.
{{ config(key=["column_name", "value"]) }}
with recorded as (
    select column_name, value from {{ ref("area_values") }}
    union
    select column_name, value from {{ source("kept_values") }}
    union
    select column_name, case column_name when 'cause' then cause when 'month' then cast(month as text) else cast(parity as text) end
    from (select distinct cause, cast(extract(month from event_date) as integer) as month, parity from {{ source("event_cards") }}) as kinds
    cross join (values ('cause'), ('month'), ('parity')) as names (column_name)
)
select column_name, value
from recorded
where value is not null and column_name in (select column_name from {{ ref("chosen_breakdowns") }})
