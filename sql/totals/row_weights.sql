-- One row is a de facto card or count of people in a deck, with the weights that `estimates` gives it: without and
-- with the spreading of unknown ages. They are NULL where the province's figures of that deck are withheld.
{{ config(key=["year", "deck", "event", "row_id"]) }}
with by_age as (
    select year, province, cell_id, case when band_from is null then 0 else age_weight end as age_weight
    from {{ ref("age_weights") }}
    where basis = 'de facto' and asked_sex = 'both' and tally = 'cards'
),
withheld as (
    select period as year, province, deck, event, bool_or(use_of_deck in ('any', 'part')) as in_total, true as by_age
    from {{ ref("deck_notes") }}
    where effect = 'no estimate' and use_of_deck in ('any', 'part', 'de facto by age')
    group by period, province, deck, event
)
select
    year, deck, event, area_id, row_id,
    case when withheld.in_total is not true then total end as weight,
    case when withheld.by_age is null then total * age_weight end as weight_by_age
from {{ with_cell_id("area_counts") }}
join {{ ref("round_contents") }} using (year, deck, event)
-- Every row is found. An inner join would let the planner pair each card with all of its province's cells first.
left join by_age using (year, province, cell_id)
left join withheld using (year, province, deck, event)
where tally = 'cards' and residence <> 'absent'
