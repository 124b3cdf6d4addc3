-- One row is a kind of card or person in a province, with its age as it was recorded: how many there are in the
-- sample, and their weighted total.
{{ config(key=["province_id"] + cell_key().split(", ")) }}
select year, province_id, {{ cell_columns() }}, age_from, age_to, sum(sample_count) as sample_count, sum(total) as total
from {{ ref("area_counts") }}
group by year, province_id, {{ cell_columns() }}, age_from, age_to
