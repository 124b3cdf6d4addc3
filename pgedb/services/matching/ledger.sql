-- The states of the links, duplicates and cards of some rounds, and the rounds that a batch changes.

-- name: states
with near as (
    select card_id, in_scope from event_cards where year between ? and ?
),
ruled as (
    select card_id, status from reviewed_decisions where subject = 'card'
)
select 'pair', lr_card_id, cs_card_id, status, source, probability, cast(null as text) as list
from card_links
where lr_card_id in (select card_id from near) or cs_card_id in (select card_id from near)
union all
select 'list link', card_id, other_card_id, status, source, probability, system
from list_links
join event_cards using (card_id)
where card_id in (select card_id from near) or other_card_id in (select card_id from near)
union all
select 'duplicate', card_id, other_card_id, status, source, probability, null
from card_duplicates
where card_id in (select card_id from near) or other_card_id in (select card_id from near)
union all
-- A card stores only whether it is in scope. What the field found is in the decision that stands.
select
    'card', card_id, null,
    case when in_scope or status = 'did not happen' then status else 'out of scope' end, null, null, null
from near
left join ruled using (card_id)
where not in_scope or status = 'confirmed'
order by 1, 2, 3;

-- name: years_affected
with decided as (
    select * from match_decisions where batch = {batch} and subject <> 'duplicate'
)
select distinct year
from event_cards
where card_id in (select card_id from decided union all select other_card_id from decided);
