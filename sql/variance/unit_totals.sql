-- One row is a sample unit's part in a total: its z, scaled and summed over the years, and its effect on any ratio Z.
-- Its deviation is this less its expected total (docs/method.md#standard-errors). A unit with no part has no row.
-- The weight that spreads unknown ages is treated as fixed.
{{ config(key=["period", "total_id", "unit_id"]) }}
with scaled as (
    select period, year, province, cell_id, peers_id, unit_id, deviation_scale * total as scaled_total
    from {{ ref("area_cells") }}
    -- In this order the sums below stay in the processor's cache.
    order by peers_id, unit_id
),
pieces as (
    select period, province, total_id, peers_id, unit_id, weight * scaled_total as piece, null as ratio_piece
    from scaled
    join {{ cells_of_totals() }} using (period, year, province, cell_id)
    union all
    select period, province, total_id, peers_id, unit_id, deviation, deviation
    from {{ ref("ratio_deviations") }}
)
select period, province, total_id, peers_id, unit_id, sum(piece) as total, sum(ratio_piece) as from_ratios
from pieces
group by period, province, total_id, peers_id, unit_id
