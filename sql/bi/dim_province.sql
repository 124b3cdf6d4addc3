-- One row is a province of any round, or `All`, the total of the others.
{{ config(view=true, key=["province"]) }}
with named as (
    select distinct province from {{ view("round_areas") }}
    union all
    select 'All'
)
select
    province,
    province = 'All' as is_total,
    cast(row_number() over (order by province <> 'All', province collate "C") as integer) as sort_order
from named
