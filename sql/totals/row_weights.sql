-- One row is a de facto card or count of people in a deck, with the weights that `estimates` gives it: without and
-- with the spreading of unknown ages. They are NULL where the province's figures of that deck are withheld.
{{ config(key=["year", "deck", "event", "row_id"]) }}
with by_age as (
    select year, province, cell_id, case when band_from is null then 0 else age_weight end as age_weight
    from {{ ref("age_weights") }}
    where basis = 'de facto' and asked_sex = 'both' and tally = 'cards'
),
withheld as (
    select period as year, province, deck, event, bool_or(use_of_deck = 'any') as in_total, true as by_age
    from {{ ref("deck_notes") }}
    where effect = 'no estimate' and use_of_deck in ('any', 'de facto by age')
    group by period, province, deck, event
)
select
    year, deck, event, area_id, row_id,
    case when withheld.in_total is not true then weighted_count * {{ raising_factor() }} end as weight,
    case when withheld.by_age is null then weighted_count * {{ raising_factor() }} * age_weight end as weight_by_age
from {{ ref("area_counts") }} as counts
join {{ ref("cells") }} as cells using (year, {{ cell_columns() }})
join {{ ref("round_contents") }} using (year, deck, event)
join {{ ref("raising_factors") }} using (year, deck, area_id, event)
join by_age using (year, province, cell_id)
left join withheld using (year, province, deck, event)
where {{ same_or_unknown("counts.age_from", "cells.age_from") }} and {{ same_or_unknown("counts.age_to", "cells.age_to") }}
