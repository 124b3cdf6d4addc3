-- One row is the ratio of K to one system's events in a dual area.
-- Yusuf's paragraph 18 divides K by C + R. Dividing by n1 avoids counting an extension twice.
-- @step
-- @by year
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
