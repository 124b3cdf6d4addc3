-- One row is the capture error of one K in a total: sqrt(f) times the standard error of K, times the total's
-- derivative by K (docs/method.md#finite-populations). The finite population correction removes that share of the
-- variance, though capture error does not shrink as more areas are taken.
{{ config(key=["period", "total_id", "year", "area_id"]) }}
select period, province, total_id, year, area_id, event, sum(capture_cv * area_total * weight) as error
from (
    select period, year, province, area_id, event, cell_id, capture_cv, total as area_total
    from {{ by_period("area_cells") }}
    where capture_cv is not null
) as area_cells
join {{ cells_of_totals() }} using (period, year, province, cell_id)
group by period, province, total_id, year, area_id, event
