-- One row is what multiplies an area's base factor in a deck, and what multiplies it further for events
-- before an extension (Yusuf, paragraphs 11-19). An area with no cards to raise keeps its base factor.
-- @step
-- @by year
select year, 'PC' as deck, area_id, 'population' as event,
    cast(1 as double precision) as adjustment,
    cast(null as double precision) as early_adjustment,
    cast(null as text) as note
from round_areas

union all
select year, 'LR', area_id, event, 1, 1 + nullif(extension_growth, 0), null
from area_events

union all
select year, 'CS', area_id, event, coalesce((survey_cards + gap) / nullif(survey_cards, 0), 1), null,
    case when survey_cards = 0 and gap > 0 then 'No survey cards, so the survey gap cannot be raised.' end
from area_events

union all
select
    area.year,
    'AN',
    area.area_id,
    area.event,
    case
        when area.distinct_cards = 0 then coalesce(single_system_ratios.ratio, 1)
        when area.systems = 'LR+CS' then dual.estimate / (area.distinct_cards + dual.extension_lr_only)
        else single_system_ratios.ratio
    end,
    -- Paragraph 19 as printed would cancel the correction in a register-only area; Table 6 keeps it.
    case
        when area.extension_growth = 0 then null
        when area.systems = 'LR' then 1 + area.extension_growth
        when area.systems = 'LR+CS' then 1 + coalesce(dual.extension_lr_only / nullif(area.early_cards, 0), 0)
    end,
    case
        when area.systems = 'LR+CS' then dual.note
        when area.never_matched then 'The cards were never matched: run `pgedb match`.'
        when single_system_ratios.ratio is null then 'The province has no dual area to take completeness from.'
    end
from area_events as area
left join dual_system as dual on dual.year = area.year and dual.area_id = area.area_id and dual.event = area.event
left join single_system_ratios
    on single_system_ratios.year = area.year and single_system_ratios.area_id = area.area_id
    and single_system_ratios.event = area.event
