-- One row is an area, with its de facto `people` as counted and with their own weights, and its base factor.
-- `size` is its population on the scale of the count: as counted, else as the design gives it, else the round's mean.
{{ config(key=["year", "area_id"]) }}
with counted as (
    select
        year, area_id,
        sum(count) as people, sum(coalesce(weighted_count, count)) as weighted_people, max(weighted_count / count) as heaviest_row
    from {{ source("population_counts") }}
    where count > 0 and residence is distinct from 'absent' and {{ in_chosen_years("year") }}
    group by year, area_id
),
areas as (
    select
        areas.year, areas.area_id, province_id, stratum_id, province, stratum, area, systems,
        area_population, stratum_population, stratum_clusters, weight, base_factor, people, weighted_people, heaviest_row,
        coalesce(counts_everybody, false) as counts_everybody
    from {{ ref("round_areas") }} as areas
    join (select year, area_id, base_factor from {{ ref("deck_areas") }} where deck = 'AN') as factors using (year, area_id)
    left join (
        select year, has_all_ages and has_males and has_females as counts_everybody from {{ ref("round_contents") }} where deck = 'PC'
    ) as populations using (year)
    left join counted on counted.year = areas.year and counted.area_id = areas.area_id and systems <> 'LR'
)
select
    *,
    -- A survey may count only some of an area's people, such as its women.
    coalesce(people, area_population * coalesce(avg(people / area_population) over same_round, 1), avg(people) over same_round, 1) as size,
    coalesce(avg(weighted_people / people) over same_round, 1) as usual_row_weight,
    count(people) over same_round > 0 as round_has_people
from areas
window same_round as (partition by year)
