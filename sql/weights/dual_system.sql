-- One row is an event type in an area with both systems: its cards, the four adjustments of Yusuf's
-- paragraphs 14-16, and the estimated number of events K. The standard error is that of capture, not of sampling.
with chosen as (
    select
        capture_estimates.*,
        both_systems_recorded and not never_matched as estimable,
        case when matched = 0 then 'chapman' else estimator end as estimator_used
    from capture_estimates
),
estimated as (
    select
        chosen.*,
        case when estimable then case estimator_used when 'chapman' then chapman else petersen end end as estimate,
        case when estimable then case estimator_used when 'chapman' then chapman_se else petersen_se end end as se
    from chosen
)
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
    case when estimable then greatest(estimate - (lr_events + cs_events - common_events), 0) end as missed_by_both,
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
        when matched = 0 then 'No matches: Chapman''s form is used, and runs low.'
    end as note,
    simulated,
    area_id
from estimated
