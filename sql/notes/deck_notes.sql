-- One row is a note on the figures of a province or All that use a deck in a given way. It names the first place
-- where its cause holds. `effect` is 'no estimate', 'no se' or 'remark'.
{{ config(key=["period", "province", "deck", "event", "use_of_deck", "note"]) }}
with uneven_provinces as (
    select period, province
    from {{ by_period("round_strata") }}
    join {{ ref("periods") }} using (period, year)
    group by period, province, round_count
    having count(distinct year) < round_count
),
of_design as (
    select period, province, deck, effect, cause, place from {{ by_period("design_findings") }}
    union all
    select period, province, deck, 'no estimate', 'A province is not in every round of the period', province
    from uneven_provinces
    cross join {{ deck_kinds() }}
),
findings as (
    select period, province, deck, event, 'any' as use_of_deck, effect, cause, place
    from of_design
    cross join (select event from {{ event_types() }} union all select 'population') as all_events
    union all
    select period, province, deck, event, 'any', effect, cause, place from {{ by_period("card_findings") }}
    union all
    select period, province, deck, event, use_of_deck, effect, cause, place from {{ by_period("content_findings") }}
),
-- With few events an area the plain K runs high, and no standard error shows it.
two_estimators as (
    select
        period, event, {{ reported_province() }} as province,
        sum(base_factor * coalesce(petersen, chapman)) / nullif(sum(base_factor * chapman), 0) - 1 as excess
    from {{ by_period("dual_system") }}
    join {{ by_period("deck_areas") }} using (period, year, province, area_id)
    {{ for_province_and_all() }}
    where deck = 'AN'
    group by period, event, {{ reported_province() }}
)
select
    period, {{ reported_province() }} as province, deck, event, use_of_deck, effect,
    concat(cause, case
        when count(distinct place) = 1 then concat(' (', min(place), ')')
        when count(distinct place) > 1 then concat(' (', min(place), ' and ', count(distinct place) - 1, ' more)')
    end, '.') as note
from findings
{{ for_province_and_all() }}
group by period, {{ reported_province() }}, deck, event, use_of_deck, effect, cause

union all
select
    period, province, 'AN', event, 'any', 'remark',
    concat('Few matches an area: the plain estimate of ', event, 's is ', cast(100 * excess as decimal(12, 1)), '% above Chapman''s.')
from two_estimators
where excess > 0.01
