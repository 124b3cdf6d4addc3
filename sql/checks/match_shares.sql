-- One row is a match rate to be judged by `share_tests`: a round's against fixed limits, an area's against its round's.
{{ config(key=["year", "check_name", "province", "area", "event"]) }}
with dual_areas as (
    select
        year, province, area, event, matched,
        least(lr_cards, cs_cards) as smaller,
        greatest(lr_cards, cs_cards) as larger,
        sum(matched) over same_event / sum(least(lr_cards, cs_cards)) over same_event as round_rate
    from {{ ref("check_areas") }}
    where systems = 'LR+CS' and round_matched and least(lr_cards, cs_cards) > 0
    window same_event as (partition by year, event)
),
sexed_pairs as (
    select lr.year, lr.event, lr.count, lr.sex <> cs.sex as disagree
    from {{ ref("counted_links") }}
    join {{ source("event_cards") }} as lr on lr.card_id = lr_card_id and lr.year = lr_year
    join {{ source("event_cards") }} as cs on cs.card_id = cs_card_id
    where lr.in_scope and cs.in_scope and lr.sex is not null and cs.sex is not null and {{ in_chosen_years("lr.year") }}
)
select
    year, 'low_match_rate' as check_name, province, area, event, matched as count, smaller as denominator,
    round_rate as usual, 0.6 * round_rate as low, cast(1 as double precision) as high
from dual_areas

union all
select year, 'low_match_rate', null, null, event, sum(matched), sum(smaller), 0.5, 0.5, 1
from dual_areas
group by year, event

union all
select year, 'high_match_rate', province, area, event, matched, larger, 0.95, 0, 0.98
from dual_areas

union all
select year, 'high_match_rate', null, null, event, sum(matched), sum(larger), 0.95, 0, 0.98
from dual_areas
group by year, event

union all
select year, 'matched_cards_disagree', null, null, event, sum(case when disagree then count else 0 end), sum(count), 0.05, 0, 0.1
from sexed_pairs
group by year, event
