-- One row is a broad age group for a round's births (by the mother's age) or deaths.
-- A boundary is dropped if more than 5% of the known ages are reported in groups that straddle it.
{{ config(key=["year", "event", "group_from"]) }}
with cuts (event, cut) as (
    values
    ('birth', 0), ('birth', 20), ('birth', 25), ('birth', 30), ('birth', 35),
    ('death', 0), ('death', 1), ('death', 5), ('death', 15), ('death', 45), ('death', 65)
),
kept as (
    select year, event, cut as group_from, lead(cut) over (partition by year, event order by cut) - 1 as group_to
    from {{ ref("capture_cells") }}
    join cuts using (event)
    where province = 'All' and age_from is not null
    group by year, event, cut
    having sum(case when age_from < cut and cut <= age_to then events else 0 end) <= 0.05 * sum(events)
)
select
    year,
    event,
    group_from,
    coalesce(group_to, 999) as group_to,
    case
        when group_to is null then concat(group_from, '+')
        when group_to = group_from then concat(group_from, '')
        else concat(group_from, '-', group_to)
    end as age_group
from kept
