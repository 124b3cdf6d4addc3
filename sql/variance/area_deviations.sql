-- One row is an area's deviation for one figure of its province or of All. Its square is the area's part of the
-- variance (docs/method.md#standard-errors). In a period of several rounds, an area has one row for them all.
{{ config(key=["period", "figure_id", "province", "unit_id"]) }}
select
    period, figure_id, {{ reported_province() }} as province, unit_id, province as area_province, domain, area,
    case when national
        then coalesce(national_total, 0) - coalesce(national_expected, 0)
        else coalesce(province_total, 0) - coalesce(province_expected, 0)
    end as deviation
from (select distinct period, unit_id, peers_id, province, domain, area from {{ ref("sample_units") }}) as units
join {{ ref("figures") }} using (period)
left join {{ ref("unit_totals") }} using (period, figure_id, peers_id, unit_id)
left join {{ ref("expected_totals") }} using (period, figure_id, peers_id)
{{ for_province_and_all() }}
