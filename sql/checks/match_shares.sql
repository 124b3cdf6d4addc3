-- One row is a share of matched cards that may be too high, to be judged by `share_tests`.
{{ config(key=["year", "check_name", "province", "area", "event"]) }}
with sexed_pairs as (
    select lr.year, lr.event, lr.count, lr.sex <> cs.sex as disagree
    from {{ ref("counted_links") }}
    join {{ source("event_cards") }} as lr on lr.card_id = lr_card_id and lr.year = lr_year
    join {{ source("event_cards") }} as cs on cs.card_id = cs_card_id
    where lr.in_scope and cs.in_scope and lr.sex is not null and cs.sex is not null and {{ in_chosen_years("lr.year") }}
)
select
    year, 'high_match_rate' as check_name, province, area, event,
    cast(sum(matched) as double precision) as count, cast(sum(matched + greatest(lr_only, cs_only)) as double precision) as denominator,
    0.95 as usual, 0.98 as high
from {{ ref("card_counts") }}
where systems = 'LR+CS' and not round_unmatched and matched + least(lr_only, cs_only) > 0
group by grouping sets ((year, event, province, area), (year, event))

union all
select year, 'matched_cards_disagree', null, null, event, sum(case when disagree then count else 0 end), sum(count), 0.05, 0.1
from sexed_pairs
group by year, event
