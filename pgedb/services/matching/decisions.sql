-- What an import must know of earlier reviews.

-- name: standing
select subject, card_id, other_card_id, decision, made_by, batch
from reviewed_decisions
where year between ? and ?;
