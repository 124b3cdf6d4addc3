-- One row is a later batch that decided on a card of the batch given, twice, as a parameter.
-- @step
with touched as (
    select batch, card_id from match_decisions
    union all
    select batch, other_card_id from match_decisions
)
select distinct batch
from touched
where batch > ? and card_id in (select card_id from touched where batch = ?)
