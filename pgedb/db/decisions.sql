-- Carries out the match decisions that meet the condition `chosen`. One with no status removes its link.

-- name: apply
delete from card_links using match_decisions as decided
where {chosen} and subject = 'pair' and lr_card_id = decided.card_id and cs_card_id = decided.other_card_id;

insert into card_links (lr_card_id, cs_card_id, lr_year, cs_year, status, source, probability)
select lr.card_id, cs.card_id, lr.year, cs.year, status, source, probability
from match_decisions as decided
join event_cards as lr on lr.card_id = decided.card_id
join event_cards as cs on cs.card_id = decided.other_card_id
where {chosen} and subject = 'pair' and status is not null;

update event_cards set in_scope = (status in ('in scope', 'confirmed'))
from match_decisions as decided
where {chosen} and subject = 'card' and event_cards.card_id = decided.card_id;

-- name: apply_to_table
-- The same for a `subject` whose `table` names its cards as the decisions do.
delete from {table} as stored using match_decisions as decided
where {chosen} and subject = '{subject}'
    and stored.card_id = decided.card_id and stored.other_card_id = decided.other_card_id;

insert into {table} (card_id, other_card_id, status, source, probability)
select card_id, other_card_id, status, source, probability
from match_decisions
where {chosen} and subject = '{subject}' and status is not null;
