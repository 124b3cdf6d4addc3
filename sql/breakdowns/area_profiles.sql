-- One row is an area in a round. Areas that agree in every column asked for share a profile, which is the id of
-- the first of them. The last three columns say which of a card's own columns are asked for.
{{ config(key=["year", "area_id"]) }}
with described as (
    select area_id, string_agg(concat(column_name, '=', value), {{ separator }} order by column_name) as description
    from {{ ref("area_values") }}
    group by area_id
),
asked as (
    select
        coalesce(bool_or(column_name = 'cause'), false) as by_cause,
        coalesce(bool_or(column_name = 'month'), false) as by_month,
        coalesce(bool_or(column_name = 'parity'), false) as by_parity
    from {{ ref("chosen_breakdowns") }}
)
select year, area_id, min(area_id) over (partition by year, description) as area_profile, by_cause, by_month, by_parity
from {{ ref("round_areas") }}
left join described using (area_id)
cross join asked
