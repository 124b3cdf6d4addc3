-- One row is a card with its area's code and all that identifies its event. It is a step so that no view holds names.
{{ config(key=["card_id"]) }}
select event_cards.*, sample_areas.area, sample_areas.systems, name_fields.name, head_name, household, address
from {{ source("event_cards") }}
join {{ source("sample_areas") }} on sample_areas.area_id = event_cards.area_id
left join {{ source("card_identities") }} as name_fields on name_fields.card_id = event_cards.card_id
