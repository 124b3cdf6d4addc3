-- One row is a value that some round records in a column that a breakdown asks for.
{{ config(key=["column_name", "value"]) }}
with recorded as (
    select column_name, value from {{ ref("area_values") }}
    union
    select column_name, value from {{ source("kept_values") }}
    union
    select column_name, {{ named_value(card_columns) }}
    from (select distinct {{ card_values() }} from {{ source("event_cards") }}) as kinds
    {{ for_each_column(card_columns) }}
)
select column_name, value
from recorded
where value is not null and column_name in (select column_name from {{ ref("chosen_breakdowns") }})
