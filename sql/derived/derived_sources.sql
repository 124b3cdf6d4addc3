-- One row is a way in which a derived quantity draws on a deck: every way that its figures do.
-- It takes the place of `figure_sources`.
{{ config(key=["period", "figure_id", "deck", "event", "use_of_deck"]) }}
select distinct period, derived_id as figure_id, deck, event, use_of_deck
from {{ ref("figure_sources") }}
join {{ ref("derived_inputs") }} using (period, figure_id)
