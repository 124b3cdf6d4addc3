-- One row is a pair of cards that is matched, doubtful or rejected on review, with its agreement field by field.
-- `counted` says whether the estimates take it as one event: the likelier doubtful pairs count until reviewed.
-- Agreement is empty where either card lacks the field, and for pairs that `pgedb match` did not propose.
{{ config(view=true, planned=true, key=["lr_card_id", "cs_card_id"]) }}
select
    links.lr_year as year,
    sample_areas.area,
    lr.event,
    lr.card as lr_card,
    cs.card as cs_card,
    links.cs_year,
    case when doubtful then 'doubtful' else links.status end as status,
    counted,
    links.source,
    links.probability,
    name_agreement,
    head_name_agreement,
    household_agreement,
    address_agreement,
    date_agreement,
    sex_agreement,
    age_agreement,
    mother_age_agreement,
    parity_agreement,
    rounds.simulated,
    links.lr_card_id,
    links.cs_card_id
from {{ ref("graded_links") }} as links
join {{ source("event_cards") }} as lr on lr.card_id = links.lr_card_id
join {{ source("event_cards") }} as cs on cs.card_id = links.cs_card_id
join {{ source("sample_areas") }} on sample_areas.area_id = lr.area_id
join {{ source("rounds") }} on rounds.year = links.lr_year
left join {{ source("link_agreements") }}
    on link_agreements.lr_card_id = links.lr_card_id and link_agreements.cs_card_id = links.cs_card_id
