-- One row is a sample unit's total for one figure, linearized: the sum over cells, decks and years of its scaled
-- total z times the figure's derivative. A unit with nothing in the figure's cells has no row.
-- Its deviation is this less its expected total (docs/method.md#standard-errors).
{{ config(key=["period", "figure_id", "unit_id"]) }}
with scaled as (
    select period, year, province_id, cell_id, peers_id, unit_id, deviation_scale * total as scaled_total
    from {{ by_period("area_cells") }}
    join {{ ref("sample_units") }} using (period, year, area_id)
    -- In this order the sums below stay in the processor's cache.
    order by peers_id, unit_id
)
select
    period, figure_id, peers_id, unit_id,
    sum(scaled_total * province_gradient) as province_total,
    sum(scaled_total * national_gradient) as national_total
from scaled
join {{ ref("derived_gradients" if var("derivatives") else "figure_gradients") }} using (period, year, province_id, cell_id)
group by period, figure_id, peers_id, unit_id
