-- One row is a sample unit's total for one figure, linearized: the sum over cells, decks and years of its scaled
-- total z times the figure's derivative, and of its effect on any ratio Z. A unit with nothing in the figure has no
-- row. Its deviation is this less its expected total (docs/method.md#standard-errors).
{{ config(key=["period", "figure_id", "unit_id"]) }}
with scaled as (
    select period, year, province_id, cell_id, peers_id, unit_id, deviation_scale * total as scaled_total
    from {{ by_period("area_cells") }}
    join {{ ref("sample_units") }} using (period, year, area_id)
    -- In this order the sums below stay in the processor's cache.
    order by peers_id, unit_id
),
pieces as (
    select
        period, figure_id, peers_id, unit_id,
        scaled_total * province_gradient as province_piece, scaled_total * national_gradient as national_piece
    from scaled
    join {{ gradients() }} using (period, year, province_id, cell_id)
    union all
    select period, figure_id, peers_id, unit_id, province_deviation, national_deviation
    from {{ ref("ratio_deviations") }}
)
select period, figure_id, peers_id, unit_id, sum(province_piece) as province_total, sum(national_piece) as national_total
from pieces
group by period, figure_id, peers_id, unit_id
