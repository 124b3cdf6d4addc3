-- One row is K fitted within one group of events, from the unweighted cards of a province's dual areas taken as one.
-- `grouped_by` is 'none', 'sex', 'age' or 'sex and age', and the groups of each cover all events.
-- Groups with fewer than 7 matches are pooled, and a pool that still has fewer takes Chapman's form.
{{ config(view=true, planned=true, key=["year", "province", "event", "grouped_by", "sex", "age_group"]) }}
with states as (
    select
        year,
        event,
        simulated,
        case
            when bool_or(never_matched) then 'The cards were never matched: run `pgedb match`.'
            when not bool_and(both_systems_recorded) then 'Only one system recorded this event type in the round.'
        end as why_withheld
    from {{ ref("card_counts") }}
    group by year, event, simulated
),
estimated as (
    select
        counts.*,
        simulated,
        why_withheld,
        case when why_withheld is null then case when few_matches then {{ chapman() }} else {{ petersen() }} end end as estimate,
        case when why_withheld is null then
            case when few_matches then {{ chapman_se() }} else {{ petersen_se() }} end
        end as se
    from {{ ref("capture_group_counts") }} as counts
    join states using (year, event)
)
select
    year,
    province,
    event,
    grouped_by,
    sex,
    age_group,
    matched,
    lr_only,
    cs_only,
    estimate,
    se,
    lr_events / estimate as lr_completeness,
    cs_events / estimate as cs_completeness,
    case when few_matches then 'chapman' else 'petersen' end as estimator,
    coalesce(why_withheld, nullif(concat_ws(' ',
        case when cells > 1 then 'Groups with fewer than 7 matches are pooled.' end,
        case when few_matches then 'Fewer than 7 matches: Chapman''s form is used, and may run low.' end
    ), '')) as note,
    age_from,
    simulated
from estimated
