-- One row is a total in a group of peers. `expected` is what `unit_totals` would be for each of them, if it were like
-- the mean of its domain. In a cell that is a * mean(z / a), where a is the population that an area stands for.
-- Where the peers are the whole domain, that is just their mean. `summed` is what its `units` really add up to.
{{ config(key=["period", "total_id", "peers_id"]) }}
with mixed_cells as (
    select period, year, deck, province, domain_id, cell_id, sum(total / stands_for) as summed_rates
    from {{ ref("area_cells") }}
    where not is_whole_domain
    group by period, year, deck, province, domain_id, cell_id
),
mixed_totals as (
    select period, year, deck, province, domain_id, total_id, sum(weight * summed_rates) as summed_rates
    from {{ cells_of_totals() }}
    join mixed_cells using (period, year, province, cell_id)
    group by period, year, deck, province, domain_id, total_id
),
peers as (
    select period, year, deck, domain_id, peers_id, deviation_scale * stands_for / domain_areas as share_of_sum
    from {{ ref("sample_units") }}
    join {{ by_period("deck_areas") }} using (period, year, area_id)
    where unit_id = peers_id
),
-- A group can lack either, so the two are stacked and summed, and not joined.
stacked as (
    select period, province, total_id, peers_id, share_of_sum * summed_rates as expected, 0 as summed, 0 as from_ratios
    from mixed_totals
    join peers using (period, year, deck, domain_id)
    union all
    select period, province, total_id, peers_id, 0, total, from_ratios
    from {{ ref("unit_totals") }}
),
totals as (
    select period, province, total_id, peers_id, sum(expected) as expected, sum(summed) as summed, sum(from_ratios) as from_ratios
    from stacked
    group by period, province, total_id, peers_id
)
select
    period, province, total_id, peers_id, units, coalesce(summed, 0) as summed,
    coalesce(case when is_whole_domain then (summed - coalesce(from_ratios, 0)) / units else expected end, 0) as expected
from totals
left join (
    select period, peers_id, is_whole_domain, count(distinct unit_id) as units from {{ ref("sample_units") }} group by period, peers_id, is_whole_domain
) as sizes using (period, peers_id)
