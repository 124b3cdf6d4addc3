-- One row is a de facto count of people, with its weight. `weight` includes `count`, so its sum is the population
-- in `estimates`. `weight_by_age` also spreads unknown and grouped ages, and is 0 for the rows that have them: sum it
-- for a total by age. A weight is NULL where `estimates` withholds the total.
-- The columns that the rounds keep come last.
{{ config(view=true, by_round=true, key=["year", "count_id"]) }}
select
    year, province, area, area_type as type, district, stratum, sex,
    case when age_from = age_to then age_from end as age, age_from, age_to, residence, count,
    weights.weight, weight_by_age, simulated, count_id
    {% for name in var("kept") %}
    , {{ kept_value(name, "population_counts.kept_set_id") }}
    {% endfor %}
from {{ source("population_counts") }}
join (
    select year, area_id, row_id as count_id, weight, weight_by_age from {{ ref("row_weights") }} where deck = 'PC'
) as weights using (year, area_id, count_id)
join {{ ref("round_areas") }} as areas using (year, area_id)
