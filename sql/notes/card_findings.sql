-- One row is something in an area's cards that withholds a deck's estimates of one event type, or qualifies them.
-- @step
with findings (deck, effect, kind, cause) as (
    values
    ('AN', 'no estimate', 'never matched', 'The cards were never matched: run `pgedb match`'),
    ('AN', 'no estimate', 'no factor', 'An area with one system has no dual area in its province to take completeness from'),
    ('AN', 'remark', 'no matches', 'Chapman''s form is used where an area has no matched %ss'),
    ('AN', 'remark', 'gap without cards', 'A survey gap in an area with no cards cannot be raised, and its %ss are left out'),
    ('CS', 'remark', 'gap without survey', 'A survey gap in an area with no cards cannot be raised, and its %ss are left out'),
    ('AN', 'remark', 'undated', 'Undated %ss are taken to follow their area''s extension'),
    ('LR', 'remark', 'undated', 'Undated %ss are taken to follow their area''s extension')
),
factors as (
    select year, area_id, event, factor, source from raising_factors where deck = 'AN'
)
select
    year, province, deck, event, effect,
    replace(cause, '%s', event) as cause,
    case when kind <> 'never matched' then concat('area ', area) end as place
from area_events
join factors using (year, area_id, event)
left join (select year, area_id, event, estimator as estimator_used from dual_system) as dual using (year, area_id, event)
cross join findings
where case kind
    when 'never matched' then never_matched
    when 'no factor' then factor is null and not never_matched
    when 'no matches' then
        estimator_used = 'chapman' and matched = 0 and distinct_cards > 0 and not never_matched and source = 'derived'
    when 'gap without cards' then systems = 'LR+CS' and distinct_cards = 0 and gap > 0
    when 'gap without survey' then systems <> 'LR' and survey_cards = 0 and gap > 0
    when 'undated' then extension_growth <> 0 and undated_lr_cards > 0
end
