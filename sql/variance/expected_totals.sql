-- One row is what `unit_totals` would be for each of a group of peers, if it were like the mean of its domain.
-- In a cell that is a * mean(z / a), where a is the population that an area stands for.
{{ config(key=["period", "figure_id", "peers_id"]) }}
with domain_sums as (
    select period, year, deck, province_id, domain_id, cell_id, sum(total / stands_for) as summed_rates
    from {{ by_period("area_cells") }}
    group by period, year, deck, province_id, domain_id, cell_id
),
peers as (
    select period, year, deck, domain_id, peers_id, deviation_scale * stands_for / domain_areas as share_of_sum
    from {{ ref("sample_units") }}
    join {{ by_period("deck_areas") }} using (period, year, area_id)
    where unit_id = peers_id
)
select
    period, figure_id, peers_id,
    sum(share_of_sum * summed_rates * province_gradient) as province_expected,
    sum(share_of_sum * summed_rates * national_gradient) as national_expected
from domain_sums
join peers using (period, year, deck, domain_id)
join {{ gradients() }} using (period, year, province_id, cell_id)
group by period, figure_id, peers_id
