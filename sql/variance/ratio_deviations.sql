-- One row is what the error of one ratio Z adds to a donor's deviation for one total: the total's derivative by Z,
-- times the donor's influence on Z (docs/method.md#the-error-of-z). Only CD totals that take in an area with one
-- system have such rows.
{{ config(key=["period", "total_id", "year", "ratio_id", "unit_id"]) }}
with raised as (
    select period, year, ratio_id, province, cell_id, sum(total) as raised
    from {{ ref("area_cells") }}
    where ratio_id is not null
    group by period, year, ratio_id, province, cell_id
),
by_ratio as (
    select period, province, total_id, year, ratio_id, sum(weight * raised) as raised
    from {{ cells_of_totals() }}
    join raised using (period, year, province, cell_id)
    group by period, province, total_id, year, ratio_id
)
select period, province, total_id, year, ratio_id, unit_id, peers_id, donors, raised / ratio * influence as deviation
from by_ratio
join {{ by_period("ratio_donors") }} using (period, year, province, ratio_id)
join {{ ref("sample_units") }} using (period, year, province, area_id)
where donors > 1
