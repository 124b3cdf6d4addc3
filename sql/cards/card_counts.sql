-- One row is an event type in an area, with its de facto cards counted and its round's settings. An area without
-- cards has zeros. `matched`, `lr_only` and `cs_only` are C, R and E of docs/method.md#the-dual-system-estimate.
-- `never_matched` marks cards of both systems that were never matched: in the whole round, or in this area.
-- Stillbirths have rows only in a round that records them.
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
            and bool_or(systems = 'LR+CS' and matched + cs_only > 0) over same_event as both_systems_recorded,
        -- How many of the smaller list's cards would have matched, at the rate of the areas that have matches.
        -- Where no area has any of this type, the rate is that of the other types, or else one half.
        least(lr_only, cs_only) * coalesce(
            {% for window in ["same_event", "same_round"] %}
            cast(sum(matched) over {{ window }} as double precision)
                / sum(matched + least(lr_only, cs_only)) filter (where matched > 0) over {{ window }},
            {% endfor %}
            0.5
        ) as expected_matches
    from with_zeros
    window same_event as (partition by year, event), same_round as (partition by year)
),
in_area as (
    select
        *,
        systems = 'LR+CS' and matched = 0
            and (expected_matches >= 10 or (sum(matched) over same_area = 0 and sum(expected_matches) over same_area >= 10)) as area_unmatched
    from in_round
    window same_area as (partition by year, area_id)
)
select
    in_area.*,
    both_systems_recorded and not rounds.matched as round_unmatched,
    both_systems_recorded and (area_unmatched or not rounds.matched) as never_matched,
    false_nonmatch_share, gap_match_share, estimator, single_system_ratio, capture_by_kind, simulated
from in_area
join {{ source("rounds") }} on rounds.year = in_area.year
where event <> 'stillbirth' or event_recorded
