-- One row is a weighted total in a province, and the number of cards or people behind it. An empty one has no row.
{{ config(key=["period", "total_id", "province"]) }}
select period, total_id, province, sum(weight * total) as total, sum(sample_count) as sample_count
from {{ ref("total_cells") }}
group by period, total_id, province
