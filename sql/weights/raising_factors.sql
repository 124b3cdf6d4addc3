-- One row is an area's raising factor for one event type in one deck (Yusuf, paragraphs 11-19 and Tables 2-6).
-- A given factor takes the place of the derived one, before the extension too unless it gives its own for that.
{{ config(view=true, planned=true, key=["year", "deck", "area_id", "event"]) }}
-- `adjustment` multiplies the base factor, and `early_adjustment` multiplies it further for events before an
-- extension. An area with no cards to raise keeps its base factor.
with adjustments as (
    select
        year, 'PC' as deck, area_id, 'population' as event,
        cast(1 as double precision) as adjustment,
        cast(null as double precision) as early_adjustment,
        cast(null as text) as note
    from {{ ref("round_areas") }}

    union all
    select year, 'LR', area_id, event, 1, 1 + nullif(extension_growth, 0), null
    from {{ ref("card_counts") }}

    union all
    select
        year, 'CS', area_id, event, coalesce((survey_cards + gap) / nullif(survey_cards, 0), 1), null,
        case when survey_cards = 0 and gap > 0 then 'No survey cards, so the survey gap cannot be raised.' end
    from {{ ref("card_counts") }}

    union all
    select
        year, 'AN', area_id, event,
        case
            when distinct_cards = 0 then coalesce(ratio, 1)
            when systems = 'LR+CS' then dual.estimate / (distinct_cards + dual.extension_lr_only)
            else ratio
        end,
        -- Paragraph 19 as printed would cancel the correction in a register-only area; Table 6 keeps it.
        case
            when extension_growth = 0 then null
            when systems = 'LR' then 1 + extension_growth
            when systems = 'LR+CS' then 1 + coalesce(dual.extension_lr_only / nullif(early_cards, 0), 0)
        end,
        case
            when systems = 'LR+CS' then dual.note
            when never_matched then 'The cards were never matched: run `pgedb match`.'
            when ratio is null then 'The province has no matched dual area to take completeness from.'
        end
    from {{ ref("card_counts") }}
    left join {{ ref("dual_system") }} as dual using (year, area_id, event)
    left join {{ ref("single_system_ratios") }} using (year, area_id, event)
)
select
    year, deck, province, area, event,
    coalesce(given.factor, base_factor * adjustment) as factor,
    case when given.factor is null
        then base_factor * adjustment * early_adjustment
        else given.factor_before_extension
    end as factor_before_extension,
    base_factor,
    case when given.factor is null then 'derived' else 'given' end as source,
    case when given.factor is null then note end as note,
    simulated,
    area_id
from {{ ref("deck_areas") }}
join adjustments using (year, deck, area_id)
left join {{ source("given_raising_factors") }} as given using (year, deck, area_id, event)
