-- One row is a cause that withholds or qualifies the figures that use a deck in a given way.
-- `effect` is 'no estimate', 'no se' or 'remark'.
-- @step
select year, province, deck, event, 'any' as use_of_deck, effect, cause, place
from design_findings
cross join (values ('birth'), ('death'), ('population')) as events (event)
union all
select year, province, deck, event, 'any', effect, cause, place from card_findings
union all
select year, province, deck, event, use_of_deck, effect, cause, place from content_findings
