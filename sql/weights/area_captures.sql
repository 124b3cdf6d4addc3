-- One row is an event type in a dual area, with K and its capture standard error by the round's estimator.
-- Pooled by stratum, Chapman's form runs on the stratum's summed counts, and the events that it says both systems
-- missed are shared as the areas' own estimates share them. So the areas still differ, as the variance needs.
-- @step
-- @by year
with areas as (
    select
        capture_estimates.*,
        lr_events + cs_events - common_events as listed,
        greatest(chapman - (lr_events + cs_events - common_events), 0) as missed
    from capture_estimates
),
stratum_estimates as (
    select year, stratum_id, event, matched as stratum_matched,
        greatest(chapman - (lr_events + cs_events - common_events), 0) as stratum_missed
    from capture_estimates_applied_to_stratum_capture_counts
),
shared as (
    select
        areas.*,
        case when coalesce(stratum_matched, matched) = 0 then 'chapman' else estimator end as estimator_used,
        coalesce(stratum_matched, matched) = 0 as has_no_matches,
        listed + stratum_missed * case when sum(missed) over same_stratum > 1e-9
            then missed / sum(missed) over same_stratum
            else coalesce(listed / nullif(sum(listed) over same_stratum, 0), 0)
        end as pooled
    from areas
    left join stratum_estimates using (year, stratum_id, event)
    window same_stratum as (partition by year, stratum_id, event)
),
chosen as (
    select
        shared.*,
        both_systems_recorded and not never_matched as estimable,
        case estimator_used when 'chapman' then chapman when 'pooled-by-stratum' then pooled else petersen end
            as if_independent
    from shared
)
select
    chosen.*,
    case when estimable then if_independent + (odds_ratio - 1) * (if_independent - listed) end as estimate,
    case when estimable then case estimator_used when 'chandra-deming' then petersen_se else chapman_se end end as se
from chosen
cross join assumed_dependence
