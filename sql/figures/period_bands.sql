-- One row is a band of known ages that a deck's events, or the population, have in a period.
-- @step
-- @by last_year
select distinct first_year, last_year, deck, event, band_from, band_to
from domain_cells_by_period
where band_from >= 0
