-- One row is a province, or All, that reports on a category, and whether the category was found in only one of
-- its areas. A province has no row for a category that none of its rows could be in, such as another's district.
{{ config(key=["period", "breakdown", "category", "province"]) }}
with cell_units as (
    select period, year, province, cell_id, event, min(unit_id) as first_unit, max(unit_id) as last_unit
    from {{ ref("area_cells", by=var("by") or "listed") }}
    group by period, year, province, cell_id, event
),
category_units as (
    select period, breakdown, category as event_category, event, province, min(first_unit) as first_unit, max(last_unit) as last_unit
    from cell_units
    join {{ ref("cell_categories") }} using (period, year, cell_id)
    group by period, breakdown, category, event, province
)
select
    period, breakdown, category, {{ reported_province() }} as province,
    coalesce(min(first_unit) filter (where is_restricted) = max(last_unit) filter (where is_restricted), false) as is_one_area
from {{ ref("categories") }}
join category_units using (period, breakdown, event_category, event)
{{ for_province_and_all() }}
group by period, breakdown, category, {{ reported_province() }}
