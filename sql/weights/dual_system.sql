-- One row is an event type in an area with both systems: its cards, the four adjustments of Yusuf's
-- paragraphs 14-16, and the estimated number of events K. The standard error is that of capture, not of sampling.
{{ config(view=true, stored=true, key=["year", "area_id", "event"]) }}
with areas as (
    select
        *,
        lr_events + cs_events - common_events as listed,
        {{ chapman_missed() }} as missed,
        {{ petersen() }} as petersen,
        {{ chapman() }} as chapman
    from {{ ref("capture_counts") }}
),
in_stratum as (
    select
        *,
        case estimator when 'pooled-by-stratum' then sum(matched) over same_stratum else matched end = 0 as has_no_matches,
        both_systems_recorded
            and not case estimator when 'pooled-by-stratum' then bool_or(never_matched) over same_stratum else never_matched end as estimable,
        sum(lr_events) over same_stratum as stratum_lr_events,
        sum(cs_events) over same_stratum as stratum_cs_events,
        sum(common_events) over same_stratum as stratum_common_events,
        -- Pooled by stratum, the events that both systems missed are shared out as the areas' own estimates
        -- share them. So the areas still differ, as the variance needs.
        case when sum(missed) over same_stratum > 1e-9
            then missed / sum(missed) over same_stratum
            else coalesce(listed / nullif(sum(listed) over same_stratum, 0), 0)
        end as share_of_missed
    from areas
    window same_stratum as (partition by year, stratum_id, event)
),
if_independent as (
    select
        *,
        case
            when has_no_matches or estimator = 'chapman' then chapman
            when estimator = 'pooled-by-stratum'
                then listed + share_of_missed * {{ chapman_missed("stratum_lr_events", "stratum_cs_events", "stratum_common_events") }}
            else petersen
        end as independent_estimate
    from in_stratum
),
estimated as (
    select
        *,
        case when estimable then independent_estimate
            {% if var("odds_ratio") != 1 %}
            -- An odds ratio between the systems multiplies the events that both missed.
            + (independent_estimate - listed) * (
                {% if var("odds_ratio") is number %}
                {{ var("odds_ratio") | literal }}
                {% else %}
                case {% for event, ratio in var("odds_ratio") %}when event = {{ event | literal }} then {{ ratio | literal }} {% endfor %}else 1 end
                {% endif %}
                - 1
            )
            {% endif %}
        end as estimate,
        case when has_no_matches then 'chapman' else estimator end as estimator_used
    from if_independent
)
select
    year, province, area, event, matched, lr_only, cs_only,
    extension_matched, extension_lr_only, gap, gap_matched, false_nonmatches, lr_events, cs_events, common_events,
    case when estimable then greatest(estimate - listed, 0) end as missed_by_both,
    estimate,
    case when estimable then
        case estimator_used when 'chandra-deming' then {{ petersen_se() }} else {{ chapman_se() }} end
    end as se,
    lr_events / nullif(estimate, 0) as lr_completeness,
    cs_events / nullif(estimate, 0) as cs_completeness,
    estimator_used as estimator,
    case when estimable and matched > 0 then petersen end as petersen,
    case when estimable then chapman end as chapman,
    case
        when never_matched then 'The cards were never matched: run `pgedb match`.'
        when not both_systems_recorded then 'Only one system recorded this event type in the round.'
        when not estimable then 'The cards of another area of the stratum were never matched: run `pgedb match`.'
        when distinct_cards = 0 and gap > 0 then 'No cards, so the survey gap cannot be raised.'
        when distinct_cards = 0 then 'No events.'
        when has_no_matches then 'No matches: Chapman''s form is used, and runs low.'
    end as note,
    simulated,
    area_id
from estimated
