-- What an undo reads.

-- name: batches
select batch, year, action, was_matched, undoes from match_batches order by batch;

-- name: states_before
select
    subject, card_id, case when subject <> 'card' then other_card_id end,
    previous_status, previous_source, previous_probability
from match_decisions
where batch = ?
order by step;

-- name: later_batches
-- The later batches that decided on a card of the batch given. It is the parameter twice.
with touched as (
    select batch, card_id from match_decisions
    union all
    select batch, other_card_id from match_decisions where subject <> 'card'
)
select distinct batch
from touched
where batch > ? and card_id in (select card_id from touched where batch = ?);
