-- One row is an event type in an area with one system, with Z: the mean ratio of K to that system's events in the
-- dual areas of the same province and type, else of the province (Yusuf, paragraph 18).
-- @step
-- @by year
with by_type as (
    select year, province, event, systems, area_type, avg(ratio) as ratio
    from dual_area_ratios
    group by year, province, event, systems, area_type
),
by_province as (
    select year, province, event, systems, avg(ratio) as ratio
    from dual_area_ratios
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
