-- One row is a category that a period reports on, as it applies to one event type or the population: the cells to
-- take are those of `event_category`, in which a column that does not restrict them is left empty.
{{ config(key=["period", "breakdown", "category", "event"]) }}
with found as (
    select distinct period, breakdown, category from {{ ref("cell_categories") }} where is_complete
)
select
    period, breakdown, category, event,
    bool_and(restricts) as is_restricted,
    {% for name, is_kept in {"event_category": "restricts", "parent_category": "restricts and not is_last"}.items() %}
    string_agg(
        case when {{ is_kept }} then split_part(category, {{ separator }}, place) else '' end, {{ separator }} order by place
    ) as {{ name }}{{ "," if loop.first else "" }}
    {% endfor %}
from found
join (select distinct period, breakdown, place, event, restricts, is_last from {{ ref("cell_values") }}) as columns
    using (period, breakdown)
group by period, breakdown, category, event
