-- One row is an event type in an area with one system, with Z: the mean ratio of K to that system's events in the
-- dual areas of the same province and type, else of the province (Yusuf, paragraph 18).
-- The paragraph divides K by C + R. Dividing by n1 avoids counting an extension twice.
{{ config(key=["year", "area_id", "event"]) }}
with donors as (
    select
        year, dual.province, event, single.systems,
        coalesce(area_type, '') as area_type,
        estimate / nullif(case single.systems when 'LR' then lr_events else matched + cs_only end, 0) as ratio
    from {{ ref("dual_system") }} as dual
    join {{ ref("round_areas") }} using (year, area_id)
    cross join (values ('LR'), ('CS')) as single (systems)
),
by_type as (
    select year, province, event, systems, area_type, avg(ratio) as ratio
    from donors
    group by year, province, event, systems, area_type
),
by_province as (
    select year, province, event, systems, avg(ratio) as ratio
    from donors
    group by year, province, event, systems
)
select year, area_id, event, coalesce(by_type.ratio, by_province.ratio) as ratio
from (select year, province, area_id, systems, coalesce(area_type, '') as area_type from {{ ref("round_areas") }}) as areas
join by_province using (year, province, systems)
left join by_type using (year, province, event, systems, area_type)
