-- One row is a pair that would count as one event if every doubtful pair were accepted.
-- @step
select lr_year, lr_card_id, cs_year, cs_card_id, source, probability
from graded_links
where counted or doubtful
