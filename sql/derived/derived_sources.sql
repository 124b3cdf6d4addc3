-- One row is a way in which a derived quantity draws on a deck: every way that its figures do.
-- It takes the place of `figure_sources`.
{{ config(key=["period", "figure_id", "deck", "event", "use_of_deck", "sex", "age_from", "age_to"]) }}
select distinct inputs.period, derived_id as figure_id, deck, event, use_of_deck, sources.sex, sources.age_from, sources.age_to
from {{ ref("derived_inputs") }} as inputs
join {{ ref("figure_sources") }} as sources on sources.period = figure_period and sources.figure_id = sources_id
