-- One row is an area's deviation for one figure of its province or of All. The squares add up to the variance.
{{ config(key=["period", "figure_id", "province", "unit_id"]) }}
select
    period, figure_id, {{ reported_province() }} as province, unit_id, province as area_province, domain, area,
    coalesce(case when national then national_deviation else province_deviation end, 0) as deviation
from (select distinct period, unit_id, province, domain, area from {{ ref("sample_units") }}) as units
join {{ ref("figures") }} using (period)
left join {{ ref("unit_deviations") }} using (period, figure_id, province, unit_id)
{{ for_province_and_all() }}
