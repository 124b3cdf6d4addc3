-- One row is an event type in an area, with both systems' cards and the people counted, zeros included.
{{ config(key=["year", "area", "event"]) }}
with counted as (
    select
        year, area_id, event,
        sum(case system when 'LR' then total else 0 end) as lr_cards,
        sum(case system when 'CS' then total else 0 end) as cs_cards,
        sum(case system when 'LR' then matched else 0 end) as lr_matched,
        sum(case system when 'CS' then matched else 0 end) as cs_matched,
        sum(males) as males,
        sum(females) as females
    from {{ ref("check_counts") }}
    group by year, area_id, event
),
filled as (
    select
        round_areas.year, province, area, systems, area_population, event_types.event,
        coalesce(cards.lr_cards, 0) as lr_cards,
        coalesce(cards.cs_cards, 0) as cs_cards,
        coalesce(least(cards.lr_matched, cards.cs_matched), 0) as matched,
        coalesce(cards.lr_cards + cards.cs_cards - cards.cs_matched, 0) as events,
        people.cs_cards as people,
        people.males,
        people.females
    from {{ ref("round_areas") }}
    cross join {{ event_types() }}
    left join counted as cards
        on cards.year = round_areas.year and cards.area_id = round_areas.area_id and cards.event = event_types.event
    left join counted as people
        on people.year = round_areas.year and people.area_id = round_areas.area_id and people.event = 'population'
)
select
    filled.*,
    rounds.matched as round_matched,
    sum(events) over (partition by filled.year, event) > 0 as event_recorded,
    coalesce(sum(people) over same_round, 0) > 0 as has_people,
    (sum(males) over same_round > 0) = (sum(females) over same_round > 0) as has_both_sexes
from filled
join {{ source("rounds") }} on rounds.year = filled.year
window same_round as (partition by filled.year)
