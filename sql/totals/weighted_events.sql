-- One row is a de facto card in a series, with its weight. `weight` includes `count`, so for one series its sum is
-- the total in `estimates`. `weight_by_age` also spreads unknown and grouped ages, and is 0 for the cards that have
-- them: sum it for a total by age. A weight is NULL where `estimates` withholds the total. It holds no names.
-- The columns that the rounds keep come last.
{{ config(view=true, by_round=true, key=["year", "series", "card_id"]) }}
select
    year, series, event, province, area, area_type as type, district, stratum, card, system, is_matched,
    event_date, cast(extract(month from event_date) as integer) as month, decks.sex,
    case when decks.age_from = decks.age_to then decks.age_from end as age, decks.age_from, decks.age_to,
    case when age_days_from = age_days_to then age_days_from end as age_days, age_days_from, age_days_to,
    case when mother_age_from = mother_age_to then mother_age_from end as mother_age, mother_age_from, mother_age_to,
    parity, decks.cause, maternal, decks.residence, count,
    weights.weight, weight_by_age, decks.simulated, card_id
    {% for name in var("kept") %}
    , {{ kept_value(name, "decks.kept_set_id", "partner_kept_set_id") }}
    {% endfor %}
from {{ ref("decks") }} as decks
join (
    select year, deck, area_id, row_id as card_id, weight, weight_by_age from {{ ref("row_weights") }} where deck <> 'PC'
) as weights using (year, deck, area_id, card_id)
join {{ deck_kinds() }} using (deck)
join {{ ref("round_areas") }} as areas using (year, province, area, area_id)
