-- One row is an event type in an area with both systems: its cards, the four adjustments of Yusuf's
-- paragraphs 14-16, and the estimated number of events K. The standard error is that of capture, not of sampling.
-- @by year
select
    year,
    province,
    area,
    event,
    matched,
    lr_only,
    cs_only,
    extension_matched,
    extension_lr_only,
    gap,
    gap_matched,
    false_nonmatches,
    lr_events,
    cs_events,
    common_events,
    case when estimable then greatest(estimate - listed, 0) end as missed_by_both,
    estimate,
    se,
    lr_events / nullif(estimate, 0) as lr_completeness,
    cs_events / nullif(estimate, 0) as cs_completeness,
    estimator_used as estimator,
    case when estimable and matched > 0 then petersen end as petersen,
    case when estimable then chapman end as chapman,
    case
        when never_matched then 'The cards were never matched: run `pgedb match`.'
        when not estimable then 'Only one system recorded this event type in the round.'
        when distinct_cards = 0 and gap > 0 then 'No cards, so the survey gap cannot be raised.'
        when distinct_cards = 0 then 'No events.'
        when has_no_matches then 'No matches: Chapman''s form is used, and runs low.'
    end as note,
    simulated,
    area_id
from area_captures
