-- What a round's review workbook lists.

-- name: pairs
select lr_card_id, cs_card_id, probability, status, counted
from match_pairs
where ? in (year, cs_year) and (? or status = 'doubtful')
order by area, event, lr_card_id, cs_card_id;

-- name: list_links
select card_id, other_card_id, probability, status, counted
from list_pairs
where ? in (year, other_year) and (? or status = 'doubtful')
order by area, event, card_id, other_card_id;

-- name: duplicates
select flagged.card_id, other_card_id, probability
from card_duplicates
join event_cards as flagged on flagged.card_id = card_duplicates.card_id
join event_cards as other on other.card_id = card_duplicates.other_card_id
join sample_areas on sample_areas.area_id = flagged.area_id
where flagged.year = ? and status = 'likely' and flagged.in_scope and other.in_scope
order by area, flagged.event, other_card_id, flagged.card_id;

-- A card is not listed where the other system could not have had it, or once the field has confirmed it.
-- name: unmatched
select card_id
from card_status
join (select card_id, area_id, residence, event_date from event_cards) as cards using (card_id)
join (select area_id, systems from sample_areas) as areas using (area_id)
where year = ? and status = 'unmatched' and count > 0
    and systems = 'LR+CS' and residence is distinct from 'absent'
    and card_id not in (select card_id from reviewed_decisions where status = 'confirmed')
order by area_id, event, event_date, card_id;

-- name: round
select
    simulated,
    matched,
    exists (select 1 from round_lists where round_lists.year = rounds.year) as has_other_lists
from rounds
where year = ?;
