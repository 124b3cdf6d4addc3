-- One row is an area's weighted total in one cell: z of docs/method.md#standard-errors. Empty cells have no row.
-- `ratio_id` marks a total that was raised by Z, and `capture_cv` one that was raised by K: see `area_factors`.
-- The area's unit and peers are those of `sample_units`.
{{ config(key=["period", "year", "area_id", "cell_id"]) }}
with totals as (
    select year, province, area_id, cell_id, sum(sample_count) as sample_count, sum(total) as total
    from {{ with_cell_id("area_counts") | indent(4) }}
    group by year, province, area_id, cell_id
),
areas as (
    select * from {{ by_period("area_factors") }} join {{ ref("sample_units") }} using (period, year, province, area_id)
)
select
    period, year, totals.province, area_id, cell_id, deck, event,
    province_id, domain_id, unit_id, peers_id, is_whole_domain, base_factor, stands_for, deviation_scale, sample_count, total, ratio_id,
    case when tally = 'CD' or (tally = 'cards' and is_from_matching) then capture_cv end as capture_cv
from {{ in_periods("totals") }} as totals
left join (select distinct period, year, cell_id, deck, event, tally from {{ by_period("cells") }}) as kinds using (period, year, cell_id)
left join areas using (period, year, deck, area_id, event)
