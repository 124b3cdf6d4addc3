-- One row is an area in a round. Areas that agree in every column asked for share a profile, which is the id of
-- the first of them. The columns `by_...` say which of a card's own columns are asked for.
{{ config(key=["year", "area_id"]) }}
with described as (
    select area_id, string_agg(concat(column_name, '=', value), {{ separator }} order by column_name) as description
    from {{ ref("area_values") }}
    group by area_id
),
asked as (
    select
        {% for name in card_columns %}
        coalesce(bool_or(column_name = '{{ name }}'), false) as by_{{ name }}{{ "," if not loop.last else "" }}
        {% endfor %}
    from {{ ref("chosen_breakdowns") }}
)
select year, area_id, min(area_id) over (partition by year, description) as area_profile, asked.*
from {{ ref("round_areas") }}
left join described using (area_id)
cross join asked
