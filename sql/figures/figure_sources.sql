-- One row is a way in which a figure draws on a deck. It decides the figure's notes and degrees of freedom.
{{ config(key=["period", "figure_id", "deck", "event", "use_of_deck"]) }}
select distinct period, figure_id, deck, event, use_of_deck
from {{ ref("figure_parts") }}
cross join (values ('any'), ('by sex'), ('de jure'), ('de facto by age'), ('de jure by age')) as uses (use_of_deck)
where use_of_deck = 'any'
    or use_of_deck = basis
    or (use_of_deck = 'by sex' and sex <> 'both')
    or (use_of_deck = concat(basis, ' by age') and by_age)
