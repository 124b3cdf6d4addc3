-- One row is an event type in a dual area, with n1, n2 and c (`lr_events`, `cs_events` and `common_events`).
-- They allow for a boundary extension (A1, A2), the survey's gap (B) and false non-matches (D): Yusuf, paragraphs 14-16.
{{ config(key=["year", "area_id", "event"]) }}
with adjustments as (
    select
        *,
        extension_growth * early_matched as extension_matched,
        extension_growth * early_lr_only as extension_lr_only,
        gap_match_share * gap as gap_matched,
        false_nonmatch_share * least(lr_only, cs_only) as false_nonmatches
    from {{ ref("card_counts") }}
    where systems = 'LR+CS' and event_recorded
),
lists as (
    select
        *,
        matched + lr_only + extension_matched + extension_lr_only as lr_events,
        matched + cs_only + gap as cs_events
    from adjustments
)
select *, least(matched + extension_matched + gap_matched + false_nonmatches, lr_events, cs_events) as common_events
from lists
