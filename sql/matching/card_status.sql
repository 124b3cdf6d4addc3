-- One row is a card of the register or the survey, with its status: matched, doubtful, unmatched or out of scope.
-- `counted` says whether the estimates take the card and its partner as one event.
{{ config(view=true, planned=true, key=["card_id"]) }}
with ends as (
    select
        case when is_lr then lr_card_id else cs_card_id end as card_id,
        case when is_lr then cs_card_id else lr_card_id end as partner_id,
        counted,
        doubtful,
        source,
        probability
    from {{ ref("graded_links") }}
    cross join (values (true), (false)) as sides (is_lr)
    where counted or doubtful
),
flagged as (
    select distinct card_id from {{ view("likely_duplicates") }}
)
select
    cards.year,
    sample_areas.area,
    cards.event,
    cards.system,
    cards.card,
    cards.count,
    case
        when not cards.in_scope then 'out of scope'
        when doubtful then 'doubtful'
        when counted then 'matched'
        else 'unmatched'
    end as status,
    coalesce(counted, false) as counted,
    partner.card as partner_card,
    partner.year as partner_year,
    ends.source,
    ends.probability,
    flagged.card_id is not null as likely_duplicate,
    rounds.simulated,
    cards.card_id
from {{ source("event_cards") }} as cards
join {{ source("sample_areas") }} on sample_areas.area_id = cards.area_id
join {{ source("rounds") }} on rounds.year = cards.year
left join ends on ends.card_id = cards.card_id
left join {{ source("event_cards") }} as partner on partner.card_id = ends.partner_id
left join flagged on flagged.card_id = cards.card_id
where cards.system in ('LR', 'CS')
