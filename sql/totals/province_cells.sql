-- One row is a province's total in one cell, on a basis that counts it. Unknown ages are not yet spread.
{{ config(key=["year", "province_id", "basis", "cell_id"]) }}
with totals as (
    select year, province_id, cell_id, sum(sample_count) as sample_count, sum(total) as total
    from {{ with_cell_id("province_counts") | indent(4) }}
    group by year, province_id, cell_id
)
select
    year, province_id, province, basis, cell_id, deck, event, tally, sex, detail, residence,
    band_from, band_to, is_spread, sample_count, total,
    count(band_from) over (partition by {{ age_class() }}) > 0 as class_has_ages
from totals
join (
    select distinct year, cell_id, deck, event, tally, sex, detail, residence, band_from, band_to, is_spread from {{ ref("cells") }}
) as cells using (year, cell_id)
join {{ source("provinces") }} using (province_id)
cross join (values ('de facto', 'absent'), ('de jure', 'visitor')) as bases (basis, left_out)
where residence <> left_out and (basis = 'de facto' or deck in ('CS', 'PC'))
