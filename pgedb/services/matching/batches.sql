-- What an undo reads.

-- name: batches
select batch, year, action, was_matched, undoes from match_batches order by batch;

-- name: states_before
select subject, card_id, other_card_id, previous_status, previous_source, previous_probability
from match_decisions
where batch = ?
order by step;
