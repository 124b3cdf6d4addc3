-- One row is a total in a group of peers. `expected` is what `unit_totals` would be for each of them, if it were like
-- the mean of its domain. In a cell that is a * mean(z / a), where a is the population that an area stands for.
-- `summed` is what its `units` really add up to.
{{ config(key=["period", "total_id", "peers_id"]) }}
with domain_sums as (
    select period, year, deck, province, domain_id, cell_id, sum(total / stands_for) as summed_rates
    from {{ by_period("area_cells") }}
    group by period, year, deck, province, domain_id, cell_id
),
peers as (
    select period, year, deck, domain_id, peers_id, deviation_scale * stands_for / domain_areas as share_of_sum
    from {{ ref("sample_units") }}
    join {{ by_period("deck_areas") }} using (period, year, area_id)
    where unit_id = peers_id
),
-- A group can lack either, so the two are stacked and summed, and not joined.
stacked as (
    select period, province, total_id, peers_id, weight * share_of_sum * summed_rates as expected, 0 as summed
    from domain_sums
    left join peers using (period, year, deck, domain_id)
    join {{ cells_of_totals() }} using (period, year, province, cell_id)
    union all
    select period, province, total_id, peers_id, 0, total
    from {{ ref("unit_totals") }}
)
select period, province, total_id, peers_id, units, coalesce(expected, 0) as expected, coalesce(summed, 0) as summed
from (
    select period, province, total_id, peers_id, sum(expected) as expected, sum(summed) as summed
    from stacked
    group by period, province, total_id, peers_id
) as totals
left join (select period, peers_id, count(distinct unit_id) as units from {{ ref("sample_units") }} group by period, peers_id) as sizes
    using (period, peers_id)
