-- One row is an event type in an area, with its de facto cards counted and its round's settings. An area without
-- cards has zeros. `matched`, `lr_only` and `cs_only` are C, R and E of docs/method.md#the-dual-system-estimate.
-- `never_matched` marks a round that has cards of both systems but no matching.
{{ config(key=["year", "area_id", "event"]) }}
{% set counts = {
    "matched": "deck = 'AN' and is_matched",
    "lr_only": "deck = 'AN' and not is_matched and system = 'LR'",
    "cs_only": "deck = 'AN' and not is_matched and system = 'CS'",
    "distinct_cards": "deck = 'AN'",
    "early_matched": "deck = 'AN' and early and is_matched",
    "early_lr_only": "deck = 'AN' and early and not is_matched and system = 'LR'",
    "early_cards": "deck = 'AN' and early",
    "undated_lr_cards": "deck = 'LR' and event_date is null",
    "survey_cards": "deck = 'CS' and residence is distinct from 'absent'",
} %}
with counted as (
    select
        year, area_id, event
        {% for name, condition in counts.items() %}
        , sum(count) filter (where {{ condition }}) as {{ name }}
        {% endfor %}
    from {{ ref("decks") }}
    group by year, area_id, event
),
with_zeros as (
    select
        year, province, stratum_id, area_id, area, area_type, systems, extension_growth, event,
        {% for name in counts %}
        cast(coalesce({{ name }}, 0) as bigint) as {{ name }},
        {% endfor %}
        coalesce(survey_gaps.count, 0) as gap
    from {{ ref("round_areas") }}
    cross join {{ event_types() }}
    left join counted using (year, area_id, event)
    left join {{ source("survey_gaps") }} using (year, area_id, event)
),
in_round as (
    select
        *,
        bool_or(distinct_cards > 0) over same_event as event_recorded,
        bool_or(systems = 'LR+CS' and matched + lr_only > 0) over same_event
            and bool_or(systems = 'LR+CS' and matched + cs_only > 0) over same_event as both_systems_recorded
    from with_zeros
    window same_event as (partition by year, event)
)
select
    in_round.*,
    both_systems_recorded and not rounds.matched as never_matched,
    false_nonmatch_share, gap_match_share, estimator, simulated
from in_round
join {{ source("rounds") }} on rounds.year = in_round.year
