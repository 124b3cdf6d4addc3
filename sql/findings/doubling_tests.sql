-- One row is a test for rows that were delivered twice, which leave no cell with an odd count: in the whole, an area,
-- a sex, or a run of ages or months. In sound data, under a third of the cells that are odd or twice odd are twice odd.
{{ config(key=finding_key) }}
with numbered as (
    select
        *,
        case when dimension in ('age', 'month')
            then count(*) filter (where odd_cells > 0) over (partition by year, province_id, deck, event, dimension order by value_from, value_to)
            else value_from
        end as run,
        max(cards) over (partition by year, province_id, deck, event) as all_cards
    from {{ ref("part_tallies") }}
    where value_from is not null
),
runs as (
    select
        year, province_id, deck, event, dimension, all_cards,
        min(value_from) as part_from, max(value_to) as part_to, sum(cards) as cards,
        sum(odd_cells) = 0 and 1.1 * sum(doubled_cells) > {{ evidence_needed("20") }} as is_doubled
    from numbered
    where odd_cells = 0 or dimension = 'whole'
    group by year, province_id, deck, event, dimension, all_cards, run
),
-- The same rows may show in several ways. The one that explains the most is named.
ranked as (
    select *, row_number() over (partition by year, province_id, deck, event order by is_doubled desc, cards desc, dimension desc, part_from) as position
    from runs
)
select {{ test(
    "'doubled_rows'", "is_doubled", area_id="case when dimension = 'area' then part_from end", count="cards", denominator="all_cards",
    dimension="replace(dimension, 'area', 'whole')", part_from="part_from", part_to="part_to",
    share="case dimension when 'area' then cards / all_cards else 1 end",
) }}
from ranked
where position = 1 or dimension = 'area'
