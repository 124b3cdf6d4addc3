-- One row is a note on the figures of a province or All that use a deck in a given way. It names the first place
-- where its cause holds. `effect` is 'no estimate', 'no se' or 'remark'.
{{ config(key=["period", "province", "deck", "event", "use_of_deck", "sex", "age_from", "age_to", "effect", "note"]) }}
with provinces as (
    select distinct period, province from {{ by_period("round_strata") }}
),
faults as (
    select
        period, province, deck, event, use_of_deck, sex, age_from, age_to,
        -- What one system shows for certain holds for the other, if it has the same fault.
        min(effect) over same_fault as effect,
        cause, advice, {{ "concat_ws(', ', case when severity <> 'info' then year end, place) as " if var("spans") else "" }}place, check_name,
        min(deck) over same_fault <> max(deck) over same_fault as in_both_systems,
        detail = 'many' or (detail = 'few' and min(deck) over same_fault <> max(deck) over same_fault) or check_name in (
            'implausible_rate', 'outlying_province', 'odd_row_weight', 'no_events',
            'system_without_cards', 'missing_sex', 'missing_ages', 'silent_register', 'silent_survey', 'doubled_rows'
        ) as is_shared
    from {{ by_period("findings") }}
    where effect is not null
    window same_fault as (partition by period, year, cause, province, place, use_of_deck)
    {% if var("spans") %}
    union all
    select distinct
        period, province, null, null, 'any', null, 0, {{ oldest_age }}, 'no estimate',
        'A province is not in every round of the period', '', province, '', false, false
    from (select period, province, count(distinct year) as rounds from {{ by_period("round_strata") }} group by period, province) as seen
    join {{ ref("periods") }} using (period)
    where rounds < round_count
    {% endif %}
),
-- Deck AN is made from the cards of both systems, so it shares what either lacks or has too much of. The other system
-- makes up for an area's low rate, and for some of what is missing, but not for a whole province.
touched as (
    select
        faults.period, {{ reported_province("provinces.province") }} as province, all_decks.deck, all_events.event,
        use_of_deck, sex, age_from, age_to, cause, advice, place,
        case when faults.deck <> all_decks.deck and not in_both_systems and check_name <> 'no_events' then 'remark' else effect end as effect,
        case when faults.deck <> all_decks.deck and not in_both_systems
            then case faults.deck when 'LR' then ', in the register' else ', in the survey' end else ''
        end as system
    from faults
    join provinces on provinces.period = faults.period and provinces.province = coalesce(faults.province, provinces.province)
    cross join (values ('PC'), ('LR'), ('CS'), ('AN')) as all_decks (deck)
    cross join (values ('population'), ('birth'), ('death'), ('stillbirth')) as all_events (event)
    {{ for_province_and_all() }}
    where all_events.event = coalesce(faults.event, all_events.event)
        and (all_decks.deck = 'PC') = (all_events.event = 'population')
        and (all_decks.deck = coalesce(faults.deck, all_decks.deck) or (all_decks.deck = 'AN' and is_shared))
)
select
    period, province, deck, event, use_of_deck, sex, age_from, age_to, effect,
    {{ note("concat(min(place), case when count(distinct place) > 1 then concat(' and ', count(distinct place) - 1, ' more') end,
        case when min(system) = max(system) then min(system) end)") }} as note
from touched
group by period, province, deck, event, use_of_deck, sex, age_from, age_to, effect, cause, advice
