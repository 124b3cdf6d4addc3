-- One row is a test for rows that were delivered twice, which leave no cell of a part with an odd count. In sound data,
-- twice an odd number is under half as common as an odd one. The test names the parts that explain the most rows.
{{ config(key=finding_key) }}
with judged as (
    select
        *,
        odd_cells = 0 and value_from is not null and 1.1 * doubled_cells > {{ evidence_needed("20") }} as is_doubled,
        max(cards) over (partition by year, province_id, deck, event) as all_cards
    from {{ ref("part_tallies") }}
),
doubled as (
    select
        year, province_id, deck, event, dimension, is_doubled,
        case when dimension = 'area' then value_from end as area_id,
        min(value_from) as part_from, max(value_to) as part_to, sum(cards) as cards, all_cards,
        rank() over (
            partition by year, province_id, deck, event
            order by is_doubled desc, sum(cards) desc, dimension desc
        ) as position
    from judged
    where is_doubled or dimension = 'whole'
    group by 1, 2, 3, 4, 5, 6, 7, all_cards
)
select {{ test(
    "'doubled_rows'", "is_doubled", area_id="area_id", count="cards", denominator="all_cards",
    dimension="replace(dimension, 'area', 'whole')", part_from="part_from", part_to="part_to",
    share="case dimension when 'area' then cards / all_cards else 1 end",
) }}
from doubled
where position = 1 or dimension = 'area'
