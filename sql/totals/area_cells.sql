-- One row is an area's weighted total in one cell: z of docs/method.md#standard-errors. Empty cells have no row.
-- `ratio_id` marks a total that was raised by Z, and `capture_cv` one that was raised by K: see `area_factors`.
{{ config(key=["year", "area_id", "cell_id"]) }}
with totals as (
    select year, province, area_id, cell_id, sum(sample_count) as sample_count, sum(total) as total
    from {{ with_cell_id("area_counts") | indent(4) }}
    group by year, province, area_id, cell_id
)
select
    year, totals.province, area_id, cell_id, deck, event, province_id, domain_id, base_factor, stands_for, deviation_scale,
    sample_count, total, ratio_id,
    case when tally = 'CD' or (tally = 'cards' and is_from_matching) then capture_cv end as capture_cv
from totals
left join (select distinct year, cell_id, deck, event, tally from {{ ref("cells") }}) as kinds using (year, cell_id)
left join {{ ref("area_factors") }} using (year, deck, area_id, event)
