-- Questions about one part of the staged population.

-- One row is a count whose age group holds narrower ones in the same area, sex, residence and kept values.
-- A group is a subtotal if it is their sum everywhere, which few people could be by chance.
-- name: age_subtotals
create or replace table age_subtotals as
with counts as not materialized (
    select rowid as place, *, coalesce(age_to, 999) as oldest, tally * coalesce(count, 1) as people
    from staged_population
    where part = $1 and age_from is not null
),
ages as (
    select distinct age_from, oldest from counts
),
nested as (
    select wide.*, narrow.age_from as narrow_from, narrow.oldest as narrow_oldest
    from ages as wide, ages as narrow
    where wide.age_from <= narrow.age_from and narrow.oldest <= wide.oldest and wide <> narrow
),
-- Only the narrowest groups are summed, so that subtotals of subtotals are found too.
finest as (
    select * from nested where (narrow_from, narrow_oldest) not in (select (age_from, oldest) from nested)
),
covered as (
    select year, area, sex, residence, kept_set, finest.age_from, finest.oldest, sum(people) as covered_people
    from counts
    join finest on counts.age_from = narrow_from and counts.oldest = narrow_oldest
    group by all
)
select
    place, row, tally,
    concat(counts.age_from, case when age_to is null then '+' else concat('-', age_to) end) as age,
    bool_and(abs(people - covered_people) <= 0.001 * people) over same_group
        and sum(people) over same_group >= 20 as always_sums
from counts
join covered
    on (covered.year, covered.area, covered.sex, covered.residence, covered.kept_set, covered.age_from, covered.oldest)
    is not distinct from (counts.year, counts.area, counts.sex, counts.residence, counts.kept_set, counts.age_from, counts.oldest)
window same_group as (partition by counts.age_from, counts.oldest);

-- name: drop_subtotals
delete from staged_population where rowid in (select place from age_subtotals where always_sums);

-- A sample of the areas is enough to tell people from counts.
-- name: rows_and_cells
select coalesce(sum(tally), 0), count(distinct (year, area, sex, age_from, age_to, residence))
from staged_population
where part = $1 and area in (select distinct area from staged_population where part = $1 order by area limit 100);
