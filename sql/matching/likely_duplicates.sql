-- One row is a card that seems to repeat another of its own system. Both count until one is put out of scope.
{{ config(view=true, planned=true, key=["card_id", "other_card_id"]) }}
select
    flagged.year,
    sample_areas.area,
    flagged.event,
    flagged.system,
    flagged.card,
    other.card as other_card,
    other.year as other_year,
    card_duplicates.probability,
    rounds.simulated,
    card_duplicates.card_id,
    card_duplicates.other_card_id
from {{ source("card_duplicates") }}
join {{ source("event_cards") }} as flagged on flagged.card_id = card_duplicates.card_id
join {{ source("event_cards") }} as other on other.card_id = card_duplicates.other_card_id
join {{ source("sample_areas") }} on sample_areas.area_id = flagged.area_id
join {{ source("rounds") }} on rounds.year = flagged.year
where card_duplicates.status = 'likely' and flagged.in_scope and other.in_scope and flagged.system in ('LR', 'CS')
