-- One row is a link between two cards in scope, with `doubtful` set if it needs review.
{{ config(key=["lr_card_id", "cs_card_id"]) }}
select
    card_links.*,
    card_links.status = 'matched' as counted,
    {{ is_doubtful("card_links") }} as doubtful
from {{ source("card_links") }}
join {{ source("event_cards") }} as lr on lr.card_id = card_links.lr_card_id
join {{ source("event_cards") }} as cs on cs.card_id = card_links.cs_card_id
where lr.in_scope and cs.in_scope
