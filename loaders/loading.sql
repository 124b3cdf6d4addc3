-- Turns staged events into cards and pairs. `area_places` gives each area code of each year its place in the design.

-- name: cells_filled
select count(columns(*)) from staged_events;

-- name: cards_and_pairs

-- A row that names several lists is a card of each. A card without a code is named after its row.
-- The columns that no card fills would triple the time of the sort, so the view `cards` puts them back.
create table sorted_cards as
select
    events.* exclude ({left_out}),
    list as system,
    list_bit,
    coalesce(card, concat(case when {several_parts} then concat('part ', part + 1, ' ') end, 'row ', row)) as card,
    match as given_match,
    coalesce(unpadded(match), case when events.system <> list_bit then concat('row ', part, ' ', row) end) as match,
    coalesce(count, 1) as count,
    area_id,
    systems
from staged_events as events
left join lists on events.system & list_bit <> 0
left join area_places using (year, area)
order by year, part, row, list_bit;

-- Numbering by place in a sorted table takes a third of the time of row_number().
create view cards as select rowid + 1 as number, *{put_back} from sorted_cards;

-- This frees its memory.
drop table staged_events;

-- One row is the cards that share a match value. The value joins cards across years, unless the values are
-- used afresh each year. A group is crowded if it has two cards of one list.
create table match_groups as
with reuse as (
    select count(*) > count(distinct match) as is_reused
    from (
        select match
        from cards
        where match is not null and (select count(*) > 1 from year_designs)
        group by match, year
        having count(list_bit) > 1 and count(list_bit) = bit_count(bit_or(list_bit))
    )
)
select
    match,
    case when (from reuse) then year end as only_year,
    count(*) as cards,
    count(*) > bit_count(bit_or(list_bit)) as is_crowded,
    -- The card of the first list: the LR card, else the CS card, else by the lists' names.
    arg_min(number, list_bit) as first_number,
    min(case when system = 'CS' then number end) as cs_number,
    min(case when system = 'LR' then year end) as lr_year,
    min(case when system = 'CS' then year end) as cs_year,
    max(count) as count,
    min(event) <> max(event) or min(count) <> max(count) or min(area_id) <> max(area_id) or min(year) <> max(year)
        as cards_differ
from cards
where match is not null and system is not null
group by match, only_year;

create view pairs as
select first_number as lr_number, cs_number, lr_year, cs_year, count
from match_groups
where not is_crowded and lr_year is not null and cs_year is not null;

create view grouped_cards as
select cards.*, match_groups.* exclude (match, count)
from cards
join match_groups on match_groups.match = cards.match and coalesce(only_year = year, true);

-- One row is a card that differs from the first of its group in a way that some rule speaks of.
create table odd_matches as
select
    other.part,
    other.row,
    other.given_match,
    concat('the ', first.system, ' card is ', first.card, ', in row ', first.row) as detail,
    first.system = 'LR' and other.system = 'CS' as is_pair,
    first.event <> other.event as differ_in_event,
    first.count <> other.count and not (first.flawed or other.flawed) as differ_in_count,
    first.area_id <> other.area_id as differ_in_area,
    first.year <> other.year as differ_in_year
from grouped_cards as other
join cards as first on first.number = other.first_number
where cards_differ and not is_crowded and other.number <> first.number;

-- What each round of the load holds.
-- name: summary
with carded as (
    select year, sum(count) filter (where system = 'LR') as lr_cards, sum(count) filter (where system = 'CS') as cs_cards
    from cards
    group by year
),
paired as (
    select lr_year as year, sum(count) as pairs from pairs group by all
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

-- name: cards_of_other_lists
select year, system::varchar, sum(count)::bigint from cards where system not in ('LR', 'CS') group by all order by all;
