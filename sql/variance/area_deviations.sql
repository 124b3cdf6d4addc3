-- One row is an area's deviation for one figure of its province or of All. Its square is the area's part of the
-- variance (docs/method.md#standard-errors), with any capture error. In a period of several rounds, an area has
-- one row for them all.
{{ config(key=["period", "figure_id", "province", "unit_id"]) }}
with parts as (
    select
        period, figure_id, {{ reported_province() }} as province, unit_id, province as area_province, domain, area,
        coalesce(case when national then national_total else province_total end, 0)
            - coalesce(case when national then national_expected else province_expected end, 0) as sampling,
        coalesce(case when national then national_capture else province_capture end, 0) as capture_variance
    from (select distinct period, unit_id, peers_id, province, domain, area from {{ ref("sample_units") }}) as units
    join {{ ref("figures") }} using (period)
    left join {{ ref("unit_totals") }} using (period, figure_id, peers_id, unit_id)
    left join {{ ref("capture_variances") }} using (period, figure_id, peers_id, unit_id)
    left join {{ ref("expected_totals") }} using (period, figure_id, peers_id)
    {{ for_province_and_all() }}
)
select
    period, figure_id, province, unit_id, area_province, domain, area,
    case when sampling < 0 then -1 else 1 end * sqrt(sampling * sampling + capture_variance) as deviation
from parts
