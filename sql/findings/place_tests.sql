-- One row is a test of a system's cards in a round, province, stratum or area: for none at all, for a rate far from
-- that of its peers, or for rows that far outweigh theirs. The peers of a province are the other provinces, and those
-- of a smaller place are the rest of its province. A round is compared with the range of human populations.
{{ config(key=finding_key) }}
{% set place = ["province_id", "stratum_id", "area_id"] %}
with places as (
    select
        year, deck, event, depth, {{ place_at_depth(place) }},
        count(*) as areas, bool_and(counts_everybody) as counts_everybody, bool_and(has_size) as has_size, max(heaviest_row) as heaviest_row,
        sum(cards) as cards, sum(level) as level, sum(size) as size, sum(weighted_size) as weighted_size, sum(stands_for) as stands_for
    from {{ ref("area_tallies") }}
    {{ for_each_depth(place) }}
    where deck <> 'PC' or is_weighted
    group by 1, 2, 3, 4, 5, 6, 7
),
compared as (
    select
        *,
        nullif(sum(cards) over peers - cards, 0) as other_cards,
        nullif(sum(level) over peers - level, 0) as other_level,
        nullif(sum(size) over peers - size, 0) as other_size,
        nullif(sum(weighted_size) over peers - weighted_size, 0) as other_weighted_size,
        stands_for / sum(stands_for) over peers as share,
        count(*) over peers as peer_count
    from places
    window peers as (partition by year, deck, event, depth, case when depth > 1 then province_id end)
),
-- Weights may explain a rate, and faulty ones must not cast doubt on the other areas. So a count is expected both
-- with them and without, and the nearer of the two is taken.
expectations as (
    select
        *,
        case depth
            when 0 then cards / nullif(level, 0) * least(greatest(level, lowest * weighted_size), highest * weighted_size)
            else least(greatest(cards, least(unweighted, weighted)), greatest(unweighted, weighted))
        end as expected
    from (
        select
            *,
            size * other_cards / other_size as unweighted,
            weighted_size / other_weighted_size * coalesce(other_level * nullif(cards, 0) / nullif(level, 0), other_cards) as weighted,
            case event when 'birth' then 0.004 when 'death' then 0.001 else 0 end as lowest,
            case event when 'birth' then 0.07 else 0.06 end as highest
        from compared
    ) as both_ways
),
-- How much such places differ beyond chance: at least as much as the round's other areas suggest.
varying as (
    select
        *,
        greatest(
            case when depth = 0 then 0.01 when not has_size then 0.25 when depth = 3 then 0.05 else 0.08 end,
            case when depth > 0 then (sum(excess) over same_deck - coalesce(excess, 0)) / nullif(count(excess) over same_deck - 1, 0) / areas end
        ) + coalesce(1 / other_cards, 0) as variation,
        count(area_id) over same_deck as round_areas,
        -- Where a system has no card of any type, all those that were expected count against it.
        case when sum(cards) over same_place = 0 then sum(expected) over same_place else expected end as all_expected
    from (
        select *, case when depth = 3 and cards > 0 and expected >= 5 then power(ln(cards / expected), 2) - 1 / expected end as excess
        from expectations
    ) as with_excess
    window same_deck as (partition by year, deck, event), same_place as (partition by year, deck, depth, coalesce(area_id, stratum_id, province_id))
),
tested as (
    select
        *,
        case
            when kind <> 'rate' then kind when depth = 0 then 'implausible_rate' when depth = 1 then 'outlying_province' else 'outlying_area'
        end as check_name,
        case
            when kind <> 'odd_row_weight' and (kind = 'no_events') = (cards = 0)
                then {{ count_evidence("cards", "all_expected", "variation") | indent(16) }}
            else 0
        end as evidence
    from varying
    cross join (values ('rate'), ('no_events'), ('odd_row_weight')) as kinds (kind)
    where case
        when kind = 'odd_row_weight' then depth > 0 and cards > 0 and other_level > 0
        when depth = 0 then kind = 'rate' and deck <> 'PC' and expected > 0 and counts_everybody
        else deck <> 'PC' and expected > 0 and other_cards > 0 and (depth <> 2 or kind = 'no_events')
    end
)
select {{ test(
    "check_name",
    "case check_name when 'odd_row_weight' then heaviest_row * other_cards / other_level not between 0.002 and 100 else evidence > "
        ~ evidence_needed("case when depth > 1 then round_areas else peer_count end") ~ " end",
    effect="case when cards = 0 and depth = 1 and evidence > " ~ certainty ~ " then 'no estimate' else 'remark' end",
    stratum_id="stratum_id", area_id="area_id",
    detail="case when check_name = 'odd_row_weight' then '' when cards < expected then 'few' else 'many' end",
    count="cards", denominator="size",
    share="case when depth < 2 or check_name = 'odd_row_weight' then 1 else share * abs(cards / expected - 1) end",
) }}
from tested
