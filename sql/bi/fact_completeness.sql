-- One row is an event type in an area with both systems, and how much of it each system found.
-- No row is a total. For several areas, divide the sum of a system's weighted events by that of `weighted_events`.
{{ config(view=true, stored=true, key=["area_key", "event"]) }}
select
    dual.year,
    concat(dual.year, ' ', dual.area) as area_key,
    dual.province,
    dual.event,
    matched,
    lr_only,
    cs_only,
    base_factor * lr_events as weighted_lr_events,
    base_factor * cs_events as weighted_cs_events,
    base_factor * estimate as weighted_events,
    lr_completeness,
    cs_completeness,
    dual.note,
    dual.simulated
from {{ view("dual_system") }} as dual
join {{ view("raising_factors") }} as factors
    on factors.year = dual.year and factors.area_id = dual.area_id and factors.event = dual.event and deck = 'AN'
