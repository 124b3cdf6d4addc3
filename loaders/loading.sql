-- Turns staged events into cards and pairs. `area_places` gives each area code of each year its place in the design.

-- name: cards_and_pairs

-- A row of system `both` is two cards. A card without a code is named after its row.
create table cards as
select
    row_number() over (order by year, part, row, side) as number,
    events.* exclude (system, side, card, match, count, date_year, month, day),
    side as system,
    events.system = 'both' as is_both,
    coalesce(card, concat(case when {several_parts} then concat('part ', part + 1, ' ') end, 'row ', row)) as card,
    match as given_match,
    coalesce(unpadded(match), case when events.system = 'both' then concat('row ', part, ' ', row) end) as match,
    coalesce(count, 1) as count,
    area_id,
    systems
from (
    select *, case system when 'both' then 'LR'::system_word else system end as side from staged_events
    union all
    select *, 'CS'::system_word from staged_events where system = 'both'
) as events
left join area_places using (year, area);

-- This frees its memory.
drop table staged_events;

-- A match value joins cards across years, unless the values are used afresh each year.
create table match_groups as
with yearly as (
    select
        match,
        year,
        count(*) filter (where system = 'LR') as lr_cards,
        count(*) filter (where system = 'CS') as cs_cards,
        min(number) filter (where system = 'LR') as lr_number,
        min(number) filter (where system = 'CS') as cs_number
    from cards
    where match is not null and system is not null
    group by match, year
),
reuse as (
    select count(*) > count(distinct match) as is_reused from yearly where lr_cards = 1 and cs_cards = 1
)
select
    match,
    case when is_reused then year end as only_year,
    sum(lr_cards) as lr_cards,
    sum(cs_cards) as cs_cards,
    min(lr_number) as lr_number,
    min(cs_number) as cs_number
from yearly, reuse
group by match, only_year;

create table pairs as
select
    lr_number,
    cs_number,
    lr.year as lr_year,
    cs.year as cs_year,
    lr.event <> cs.event as differ_in_event,
    lr.count <> cs.count and not (lr.flawed or cs.flawed) as differ_in_count,
    lr.area_id <> cs.area_id as differ_in_area
from match_groups
join cards as lr on lr.number = lr_number
join cards as cs on cs.number = cs_number
where lr_cards = 1 and cs_cards = 1;

-- The cards of the pairs that some rule speaks of.
create table odd_pairs as
select pairs.*, cs.part, cs.row, cs.given_match, concat('the LR card is ', lr.card, ', in row ', lr.row) as detail
from pairs
join cards as lr on lr.number = lr_number
join cards as cs on cs.number = cs_number
where differ_in_event or differ_in_count or differ_in_area or lr_year <> cs_year;

-- What each round of the load holds.
-- name: summary
with carded as (
    select year, sum(count) filter (where system = 'LR') as lr_cards, sum(count) filter (where system = 'CS') as cs_cards
    from cards
    group by year
),
paired as (
    select lr_year as year, sum(count) as pairs from pairs join cards on number = lr_number group by all
),
counted as (
    select year, sum(tally * coalesce(count, 1)) as people
    from staged_population
    where residence is distinct from 'absent'
    group by year
)
select
    year,
    coalesce(lr_cards, 0),
    coalesce(cs_cards, 0),
    coalesce(pairs, 0),
    coalesce(people, 0),
    coalesce(simulated, false)
from year_designs
left join carded using (year)
left join paired using (year)
left join counted using (year)
left join staged_rounds using (year)
order by year;
