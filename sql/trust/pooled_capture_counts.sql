-- One row is an event type's adjusted counts in a dual area or, where `area` is empty, summed over those of a
-- province or of All.
{{ config(key=["year", "province", "area", "event"]) }}
select
    year,
    case when scope = 'all' then 'All' else province end as province,
    case when scope = 'area' then area end as area,
    event,
    cast(sum(matched) as bigint) as matched,
    sum(lr_events) as lr_events,
    sum(cs_events) as cs_events,
    sum(common_events) as common_events,
    bool_or(never_matched) as never_matched,
    bool_and(both_systems_recorded) as both_systems_recorded,
    simulated
from {{ ref("capture_counts") }}
cross join (values ('area'), ('province'), ('all')) as scopes (scope)
group by 1, 2, 3, 4, simulated
