-- One row is a category of a breakdown in any round. Numbers sort in their own order, and `unknown` last.
{{ config(view=true, key=["category_key"]) }}
select
    concat(breakdown, '=', category) as category_key,
    breakdown,
    category,
    cast(row_number() over (
        order by breakdown collate "C", category = 'unknown',
            case when category ~ '^[0-9]+$' then length(category) end, category collate "C"
    ) as integer) as sort_order
from (select distinct breakdown, category from {{ view("estimates_by") }}) as found
