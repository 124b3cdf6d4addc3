-- One row is a matched pair of cards, in the year and area of its LR card.
{{ config(view=true, key=["year", "lr_card"]) }}
select
    counted_links.lr_year as year,
    lr.card as lr_card,
    cs.card as cs_card,
    counted_links.source,
    counted_links.probability,
    sample_areas.area,
    lr.event,
    lr.count,
    counted_links.cs_year,
    rounds.simulated
from {{ ref("counted_links") }}
join {{ source("event_cards") }} as lr on lr.card_id = counted_links.lr_card_id and lr.year = counted_links.lr_year
join {{ source("event_cards") }} as cs on cs.card_id = counted_links.cs_card_id
join {{ source("sample_areas") }} on sample_areas.area_id = lr.area_id
join {{ source("rounds") }} on rounds.year = counted_links.lr_year
where lr.in_scope and cs.in_scope
