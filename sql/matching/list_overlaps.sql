-- One row is the events of an area that are on exactly these lists, in a round that has other lists.
-- An event has the year and area of its first card. Absent residents' events are left out, as in deck AN.
-- These are the counts that `pgedb lists` fits: see docs/lists.md.
{{ config(view=true, planned=true, key=["year", "area", "event", "lists"]) }}
with recursive links as (
    -- A card has at most one link to an earlier list, so following the links back from a first card finds its event.
    select card_id, other_card_id from {{ view("list_pairs") }} where counted
    union all
    select cs_card_id, lr_card_id from {{ ref("graded_links") }} where counted
),
members (card_id, first_card_id) as (
    select card_id, card_id
    from {{ source("event_cards") }} as cards
    where in_scope and count > 0
        and year in (select year from {{ source("round_lists") }})
        and not exists (select 1 from links where links.card_id = cards.card_id)
    union all
    select links.card_id, first_card_id from members join links on links.other_card_id = members.card_id
),
listings as (
    select first_card_id, system, bool_or(residence is distinct from 'absent') as is_de_facto
    from members
    join {{ source("event_cards") }} using (card_id)
    group by first_card_id, system
),
listed_events as (
    select
        first_card_id as card_id,
        string_agg(system, '+' order by system <> 'LR', system <> 'CS', system) as lists
    from listings
    group by first_card_id
    having bool_or(is_de_facto)
),
-- A reload keeps a list's reviewed links and drops its automatic ones, so the matcher must run again.
awaiting_matcher as (
    select year from {{ view("list_pairs") }} group by year, system having bool_and(source = 'reviewed')
    except
    select year from {{ source("match_batches") }} where action = 'match'
)
select
    cards.year,
    round_areas.province,
    round_areas.area,
    round_areas.systems,
    cards.event,
    lists,
    cast(sum(cards.count) as bigint) as events,
    rounds.matched and awaiting_matcher.year is null as round_matched,
    rounds.simulated
from listed_events
join {{ source("event_cards") }} as cards using (card_id)
join {{ view("round_areas") }} on round_areas.year = cards.year and round_areas.area_id = cards.area_id
join {{ source("rounds") }} on rounds.year = cards.year
left join awaiting_matcher on awaiting_matcher.year = cards.year
group by
    cards.year, round_areas.province, round_areas.area, round_areas.systems, cards.event, lists, rounds.matched,
    rounds.simulated, awaiting_matcher.year
