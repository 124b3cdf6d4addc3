-- One row is a link from a card of another list to the card that stands for its event: the register's if there is
-- one, else the survey's, else that of the first other list by name. It is matched, doubtful or rejected on review.
{{ config(view=true, key=["card_id", "other_card_id"]) }}
select
    cards.year,
    sample_areas.area,
    cards.event,
    cards.system,
    cards.card,
    other.system as other_system,
    other.card as other_card,
    other.year as other_year,
    case when {{ is_doubtful("links") }} then 'doubtful' else links.status end as status,
    links.status = 'matched' as counted,
    links.source,
    links.probability,
    rounds.simulated,
    links.card_id,
    links.other_card_id
from {{ source("list_links") }} as links
join {{ source("event_cards") }} as cards on cards.card_id = links.card_id
join {{ source("event_cards") }} as other on other.card_id = links.other_card_id
join {{ source("sample_areas") }} on sample_areas.area_id = cards.area_id
join {{ source("rounds") }} on rounds.year = cards.year
where cards.in_scope and other.in_scope
