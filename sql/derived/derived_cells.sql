-- One row is a cell in a total that a period's derived quantities depend on. The total may be of a shorter period.
-- It takes the place of `total_cells`.
{{ config(key=["period", "total_id", "year", "province_id", "cell_id"]) }}
select needed.period, total_id, year, province_id, province, cell_id, weight
from {{ ref("total_cells") }}
join (select distinct period, total_id from {{ ref("derived_gradients") }}) as needed using (total_id)
