-- One row is a category that columns of areas confine to some of the areas of a province or All, as `urban` does,
-- with the number of those areas. If the breakdown `ends_in_areas`, a share of the category is one among other areas.
{{ config(key=["period", "breakdown", "category", "province"]) }}
with asked as (
    select
        period, breakdown, category, column_name, split_part(category, {{ separator }}, place) as value,
        count(*) over (partition by period, breakdown, category) as area_columns, is_last
    from (select distinct period, breakdown, category from {{ ref("categories") }}) as categories
    join {{ ref("chosen_breakdowns") }} using (breakdown)
    where column_name in (select column_name from {{ ref("area_values") }})
),
members as (
    select distinct period, breakdown, category, province, unit_id, bool_or(is_last) as ends_in_areas
    from asked
    join {{ ref("area_values") }} using (column_name, value)
    join {{ ref("sample_units") }} using (period, area_id)
    group by period, breakdown, category, province, unit_id, year, area_columns
    having count(*) = area_columns
)
select period, breakdown, category, {{ reported_province() }} as province, count(*) as areas, bool_or(ends_in_areas) as ends_in_areas
from members
{{ for_province_and_all() }}
group by period, breakdown, category, {{ reported_province() }}
