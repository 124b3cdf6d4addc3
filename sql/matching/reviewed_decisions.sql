-- One row is a reviewer's decision that stands: the last word on a link, a duplicate or a card, from a review that
-- was not undone. For a card that was removed as a duplicate, the other card is the one that is kept.
{{ config(view=true, key=["batch", "step"]) }}
with reviewed as (
    select
        decisions.*,
        made_by,
        made_at,
        row_number() over (
            partition by subject, card_id, case when subject <> 'card' then other_card_id end
            order by batch desc
        ) as recency
    from {{ source("match_decisions") }} as decisions
    join {{ source("match_batches") }} using (batch)
    where action = 'review'
        and batch not in (select undoes from {{ source("match_batches") }} where undoes is not null)
)
select
    cards.year,
    sample_areas.area,
    cards.event,
    subject,
    cards.system,
    cards.card,
    other.system as other_system,
    other.card as other_card,
    other.year as other_year,
    status,
    concat(
        cards.system, ' card ', cards.card,
        case
            when status = 'matched' then ' matches '
            when status = 'rejected' then ' does not match '
            when status = 'dismissed' then ' is not a duplicate of '
            when other.card is not null then ' is a duplicate of '
            when status = 'did not happen' then ' did not happen'
            else concat(' is ', status)
        end,
        other.system || ' card ' || other.card
    ) as decision,
    batch,
    step,
    made_by,
    made_at,
    comment,
    rounds.simulated,
    reviewed.card_id,
    reviewed.other_card_id
from reviewed
join {{ source("event_cards") }} as cards on cards.card_id = reviewed.card_id
join {{ source("sample_areas") }} on sample_areas.area_id = cards.area_id
join {{ source("rounds") }} on rounds.year = cards.year
left join {{ source("event_cards") }} as other on other.card_id = reviewed.other_card_id
-- A change with no status is a link that some other decision displaced.
where recency = 1 and status is not null
