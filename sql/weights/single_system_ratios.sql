-- One row is an event type in an area with one system, with Z: the mean ratio of K to that system's events in the
-- dual areas of the same province and type, else of the province (Yusuf, paragraph 18).
-- The paragraph divides K by C + R. Dividing by n1 avoids counting an extension twice.
-- @step
with ratios as (
    select
        dual_system.year,
        dual_system.province,
        dual_system.event,
        coalesce(round_areas.area_type, '') as area_type,
        single.systems,
        estimate / nullif(case single.systems when 'LR' then lr_events else matched + cs_only end, 0) as ratio
    from dual_system
    join round_areas on round_areas.year = dual_system.year and round_areas.area_id = dual_system.area_id
    cross join (values ('LR'), ('CS')) as single (systems)
),
by_type as (
    select year, province, event, systems, area_type, avg(ratio) as ratio
    from ratios
    group by year, province, event, systems, area_type
),
by_province as (
    select year, province, event, systems, avg(ratio) as ratio
    from ratios
    group by year, province, event, systems
)
select
    area.year,
    area.area_id,
    area.event,
    coalesce(by_type.ratio, by_province.ratio) as ratio
from area_events as area
join by_province
    on by_province.year = area.year and by_province.province = area.province
    and by_province.event = area.event and by_province.systems = area.systems
left join by_type
    on by_type.year = area.year and by_type.province = area.province and by_type.event = area.event
    and by_type.systems = area.systems and by_type.area_type = coalesce(area.area_type, '')
