-- One row is a way in which a derived quantity draws on a deck: every way that its figures do.
-- @step
select distinct first_year, last_year, derived_id as figure_id, deck, event, use_of_deck
from original_figure_sources
join derived_inputs using (first_year, last_year, figure_id)
