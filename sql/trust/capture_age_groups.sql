-- One row is a broad age group for a round's births (by the mother's age) or deaths.
-- A boundary is dropped if more than 5% of the known ages are reported in groups that straddle it.
{{ config(key=["year", "event", "group_from"]) }}
with cuts (event, cut) as (
    values
    ('birth', 0), ('birth', 20), ('birth', 25), ('birth', 30), ('birth', 35),
    ('death', 0), ('death', 1), ('death', 5), ('death', 15), ('death', 45), ('death', 65)
),
kept as (
    select year, event, cut as group_from, lead(cut - 1, 1, {{ oldest_age }}) over (partition by year, event order by cut) as group_to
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
    group_to,
    {{ age_label("group_from", "group_to") }} as age_group
from kept
