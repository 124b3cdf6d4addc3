-- One row is a pair of cards that the estimates count as one event.
-- @step
select lr_year, lr_card_id, cs_year, cs_card_id, source, probability
from card_links
where status = 'matched'
