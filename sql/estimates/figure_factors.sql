-- One row is an area in a deck that a figure draws on, as `pgedb explain` prints it: the cards or people counted,
-- the adjustments and K of a dual area, and the raising factor.
{{ config(key=["period", "figure_id", "year", "deck", "event", "area_id"]) }}
with counted as (
    select year, deck, event, area_id, sum(sample_count) as counted
    from {{ ref("area_counts") }}
    where tally = 'cards'
    group by year, deck, event, area_id
),
captures as (
    select
        year, 'AN' as deck, event, area_id, matched, lr_only, cs_only,
        extension_matched + extension_lr_only as extension, gap, false_nonmatches,
        lr_events, cs_events, common_events, estimate
    from {{ ref("dual_system") }}
)
select
    period, figure_id, year, deck, event, area_id, province as area_province, area, coalesce(counted, 0) as counted,
    matched, lr_only, cs_only, extension, gap, false_nonmatches, lr_events, cs_events, common_events, estimate,
    base_factor, factor, factor_before_extension, source
from {{ ref("figure_sources") }}
join {{ by_period("raising_factors") }} using (period, deck, event)
left join counted using (year, deck, event, area_id)
left join captures using (year, deck, event, area_id)
where use_of_deck = 'any'
