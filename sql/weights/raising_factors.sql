-- One row is an area's raising factor for one event type in one deck (Yusuf, Tables 2-6).
-- A given factor takes the place of the derived one, before the extension too unless it gives its own for that.
-- @inline
-- @by year
select
    deck_areas.year,
    deck_areas.deck,
    deck_areas.province,
    deck_areas.area,
    derived.event,
    coalesce(given.factor, base_factor * adjustment) as factor,
    case when given.factor is null
        then base_factor * adjustment * early_adjustment
        else given.factor_before_extension
    end as factor_before_extension,
    base_factor,
    case when given.factor is null then 'derived' else 'given' end as source,
    case when given.factor is null then derived.note end as note,
    deck_areas.simulated,
    deck_areas.area_id
from deck_areas
join factor_adjustments as derived
    on derived.year = deck_areas.year and derived.deck = deck_areas.deck and derived.area_id = deck_areas.area_id
left join given_raising_factors as given
    on given.year = derived.year and given.deck = derived.deck and given.area_id = derived.area_id
    and given.event = derived.event
