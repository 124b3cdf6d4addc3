-- What a round's review workbook lists.

-- name: pairs
select lr_card_id, cs_card_id, probability, status, counted
from match_pairs
where ? in (year, cs_year) and (? or status = 'doubtful')
order by area, event, lr_card_id, cs_card_id;

-- name: duplicates
select card_id, other_card_id, probability
from likely_duplicates
where year = ?
order by area, event, other_card_id, card_id;
