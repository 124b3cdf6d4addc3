-- One row is an event type in an area with one system, with Z: the mean ratio of K to that system's events in the
-- dual areas of the same province and type, else of the province (Yusuf, paragraph 18).
-- The paragraph divides K by C + R. Dividing by n1 avoids counting an extension twice.
{{ config(key=["year", "area_id", "event"]) }}
with donors as (
    select
        year, dual.province, event, single.systems,
        coalesce(area_type, '') as donor_type,
        estimate / nullif(case single.systems when 'LR' then lr_events else matched + cs_only end, 0) as ratio
    from {{ ref("dual_system") }} as dual
    join {{ ref("round_areas") }} using (year, area_id)
    cross join (values ('LR'), ('CS')) as single (systems)
),
by_type as (
    select year, province, event, systems, donor_type, sum(ratio) as summed, count(ratio) as donors
    from donors
    group by year, province, event, systems, donor_type
)
select
    year, area_id, event,
    coalesce(
        sum(summed / nullif(donors, 0)) filter (where donor_type = coalesce(area_type, '')),
        sum(summed) / nullif(sum(donors), 0)
    ) as ratio
from {{ ref("round_areas") }}
join by_type using (year, province, systems)
group by year, area_id, event
