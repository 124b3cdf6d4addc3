-- One row is an event type in an area, with its de facto cards counted and its round's settings.
-- An area without cards has zeros. `never_matched` marks a round that has cards of both systems but no matching.
-- @step
-- @by year
with counted as (
    select
        year,
        area_id,
        event,
        sum(count) filter (where deck = 'AN' and is_matched) as matched,
        sum(count) filter (where deck = 'AN' and not is_matched and system = 'LR') as lr_only,
        sum(count) filter (where deck = 'AN' and not is_matched and system = 'CS') as cs_only,
        sum(count) filter (where deck = 'AN' and early and is_matched) as early_matched,
        sum(count) filter (where deck = 'AN' and early and not is_matched and system = 'LR') as early_lr_only,
        sum(count) filter (where deck = 'AN' and early) as early_cards,
        sum(count) filter (where deck = 'LR' and event_date is null) as undated_lr_cards,
        sum(count) filter (where deck = 'CS' and residence is distinct from 'absent') as survey_cards
    from decks
    group by year, area_id, event
),
filled as (
    select
        round_areas.year,
        round_areas.province,
        round_areas.stratum_id,
        round_areas.area_id,
        round_areas.area,
        round_areas.area_type,
        round_areas.systems,
        round_areas.extension_growth,
        events.event,
        cast(coalesce(counted.matched, 0) as bigint) as matched,
        cast(coalesce(counted.lr_only, 0) as bigint) as lr_only,
        cast(coalesce(counted.cs_only, 0) as bigint) as cs_only,
        cast(coalesce(counted.early_matched, 0) as bigint) as early_matched,
        cast(coalesce(counted.early_lr_only, 0) as bigint) as early_lr_only,
        cast(coalesce(counted.early_cards, 0) as bigint) as early_cards,
        cast(coalesce(counted.undated_lr_cards, 0) as bigint) as undated_lr_cards,
        cast(coalesce(counted.survey_cards, 0) as bigint) as survey_cards,
        coalesce(survey_gaps.count, 0) as gap
    from round_areas
    cross join (values ('birth'), ('death')) as events (event)
    left join counted
        on counted.year = round_areas.year and counted.area_id = round_areas.area_id
        and counted.event = events.event
    left join survey_gaps
        on survey_gaps.year = round_areas.year and survey_gaps.area_id = round_areas.area_id
        and survey_gaps.event = events.event
),
surveyed as (
    select
        filled.*,
        matched + lr_only + cs_only as distinct_cards,
        bool_or(matched + lr_only + cs_only > 0) over same_event as event_recorded,
        bool_or(systems = 'LR+CS' and matched + lr_only > 0) over same_event
            and bool_or(systems = 'LR+CS' and matched + cs_only > 0) over same_event as both_systems_recorded
    from filled
    window same_event as (partition by year, event)
)
select
    surveyed.*,
    both_systems_recorded and not rounds.matched as never_matched,
    rounds.false_nonmatch_share,
    rounds.gap_match_share,
    rounds.estimator,
    rounds.simulated
from surveyed
join rounds on rounds.year = surveyed.year
