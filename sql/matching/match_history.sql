-- One row is a change that a run of `pgedb match`, a review or an undo made to a pair, a duplicate or a card.
-- An empty status means that there was, or is, no such link. `made_by`, `description` and `comment` are free text,
-- and may hold names.
{{ config(view=true, planned=true, key=["batch", "step"]) }}
select
    batches.batch,
    step,
    batches.action,
    batches.made_at,
    batches.made_by,
    batches.description,
    batches.undoes,
    subject,
    cards.year,
    sample_areas.area,
    cards.event,
    cards.system,
    cards.card,
    other.card as other_card,
    other.year as other_year,
    previous_status,
    previous_source,
    decisions.status,
    decisions.source,
    decisions.probability,
    decisions.comment,
    rounds.simulated
from {{ source("match_decisions") }} as decisions
join {{ source("match_batches") }} as batches on batches.batch = decisions.batch
join {{ source("event_cards") }} as cards on cards.card_id = decisions.card_id
join {{ source("sample_areas") }} on sample_areas.area_id = cards.area_id
join {{ source("rounds") }} on rounds.year = cards.year
left join {{ source("event_cards") }} as other on other.card_id = decisions.other_card_id
-- Cards of other lists appear only where a reviewer decided on them.
where cards.system in ('LR', 'CS') or subject = 'card' or 'reviewed' in (decisions.source, previous_source)
