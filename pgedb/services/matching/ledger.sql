-- Reads the states of links, duplicates and cards, and brings them to what a batch of decisions says.

-- name: states
with near as (
    select card_id, in_scope from event_cards where year between ? and ?
)
select 'pair', lr_card_id, cs_card_id, status, source, probability
from card_links
where lr_card_id in (select card_id from near) or cs_card_id in (select card_id from near)
union all
select 'duplicate', card_id, other_card_id, status, source, probability
from card_duplicates
where card_id in (select card_id from near) or other_card_id in (select card_id from near)
union all
select 'card', card_id, null, 'out of scope', null, null from near where not in_scope
order by 1, 2, 3;

-- name: apply_batch
delete from card_links using match_decisions as decided
where batch = {batch} and subject = 'pair' and lr_card_id = decided.card_id and cs_card_id = decided.other_card_id;

insert into card_links (lr_card_id, cs_card_id, lr_year, cs_year, status, source, probability)
select lr.card_id, cs.card_id, lr.year, cs.year, status, source, probability
from match_decisions as decided
join event_cards as lr on lr.card_id = decided.card_id
join event_cards as cs on cs.card_id = decided.other_card_id
where batch = {batch} and subject = 'pair' and status is not null;

delete from card_duplicates as stored using match_decisions as decided
where batch = {batch} and subject = 'duplicate'
    and stored.card_id = decided.card_id and stored.other_card_id = decided.other_card_id;

insert into card_duplicates (card_id, other_card_id, status, source, probability)
select card_id, other_card_id, status, source, probability
from match_decisions
where batch = {batch} and subject = 'duplicate' and status is not null;

update event_cards set in_scope = (status = 'in scope')
from match_decisions as decided
where batch = {batch} and subject = 'card' and event_cards.card_id = decided.card_id;

-- name: years_affected
with decided as (
    select * from match_decisions where batch = {batch} and subject <> 'duplicate'
)
select distinct year
from event_cards
where card_id in (select card_id from decided union all select other_card_id from decided);
