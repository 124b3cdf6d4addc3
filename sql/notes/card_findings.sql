-- One row is something in an area's cards that withholds a deck's estimates of one event type, or qualifies them.
{{ config(key=["year", "area_id", "deck", "event", "cause"]) }}
with findings (deck, effect, kind, cause) as (
    values
    ('AN', 'no estimate', 'never matched', 'The cards were never matched: run `pgedb match`'),
    ('AN', 'no estimate', 'area unmatched', 'An area has many {event}s in both systems and no match, so it was never matched: run `pgedb match`, or load its links'),
    ('AN', 'remark', 'one donor', 'Completeness comes from one dual area, so the standard error leaves out its error and is too small'),
    ('AN', 'no estimate', 'no factor', 'An area with one system has no dual area in its province to take completeness from'),
    ('AN', 'remark', 'no matches', 'Chapman''s form is used where an area has no matched {event}s'),
    ('AN', 'remark', 'gap without cards', 'A survey gap in an area with no cards cannot be raised, and its {event}s are left out'),
    ('CS', 'remark', 'gap without survey', 'A survey gap in an area with no cards cannot be raised, and its {event}s are left out'),
    ('AN', 'remark', 'undated', 'Undated {event}s are taken to follow their area''s extension'),
    ('LR', 'remark', 'undated', 'Undated {event}s are taken to follow their area''s extension')
)
select
    year, area_id, province, deck, event, effect,
    replace(cause, '{event}', event) as cause,
    case when kind <> 'never matched' then concat('area ', area) end as place
from {{ ref("card_counts") }}
join (select year, area_id, event, factor, source from {{ ref("raising_factors") }} where deck = 'AN') as factors
    using (year, area_id, event)
left join (select year, area_id, event, estimator as estimator_used from {{ ref("dual_system") }}) as dual
    using (year, area_id, event)
left join {{ ref("single_system_ratios") }} using (year, area_id, event)
cross join findings
where case kind
    when 'never matched' then round_unmatched
    when 'area unmatched' then never_matched and not round_unmatched
    when 'one donor' then donors = 1 and source = 'derived' and distinct_cards > 0
    when 'no factor' then factor is null and not never_matched and systems <> 'LR+CS' and donors is null
    when 'no matches' then
        estimator_used = 'chapman' and matched = 0 and distinct_cards > 0 and not never_matched and source = 'derived'
    when 'gap without cards' then systems = 'LR+CS' and distinct_cards = 0 and gap > 0
    when 'gap without survey' then systems <> 'LR' and survey_cards = 0 and gap > 0
    when 'undated' then extension_growth <> 0 and undated_lr_cards > 0
end
