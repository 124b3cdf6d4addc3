-- Rules across rows and tables. __init__.py explains their form.

-- error, card: The card is repeated: a code may occur once in each system in a year.
with repeated as (
    select year, system, card, min(number) as first_number, arg_min(row, number) as first_row
    from cards
    group by all
    having count(*) > 1
)
select distinct part, row, tally, card, concat('first in row ', first_row)
from cards
join repeated using (year, system, card)
where number > first_number;

-- error, system: The card is from a system that its area lacks.
select part, row, tally, system, concat('area ', area, ' has only ', systems)
from cards
where (systems = 'LR' and system = 'CS') or (systems = 'CS' and system = 'LR');

-- error, match: The match has two cards of one system. A match has one card of each; if this value
-- means "no match", list it as match = [...] under [missing] in the mapping.
select distinct part, row, tally, given_match, concat(cards, ' cards have this value') from grouped_cards where is_crowded;

-- error, match: The match joins different events, such as a birth and a death.
select part, row, 1, given_match, detail from odd_matches where differ_in_event;

-- error, match: The match joins rows with different counts. Give matched pairs one row, with the system `both`.
select part, row, 1, given_match, detail from odd_matches where differ_in_count;

-- warning, match: The match joins cards of two areas. The pair counts in its LR card's area.
select part, row, 1, given_match, detail from odd_matches where is_pair and differ_in_area;

-- warning, match: The match joins cards of two years. The pair counts in its LR card's year.
select part, row, 1, given_match, detail from odd_matches where is_pair and differ_in_year;

-- warning, match: No other card has this match value, so the card is unmatched.
select part, row, tally, given_match, null from match_groups join cards on number = first_number where cards = 1;

-- warning, date: The cards are dated in the future. The likely cause is another calendar (2080 in Nepal is
-- 2023-24), or else a swapped day and month or a wrong century. Convert the dates or, if the cards are not
-- real, put yes under `simulated` in `rounds`.
select part, min(row), count(distinct row), year, null
from cards
where coalesce(date_trunc(date_precision, date), make_date(year, 1, 1)) > current_date + 1
    and year not in (select year from staged_rounds where simulated and year is not null)
group by part, year;

-- warning, maternal: The card is marked as a maternal death, but is not the death of a woman.
select part, min(row), count(distinct row), null, null
from cards
where maternal and (event <> 'death' or sex = 'male')
group by part;

-- warning, age: A birth has an age and no mother_age. The age is not used: the mother's belongs in mother_age.
select distinct part, row, tally, age_from, null
from cards
where event = 'birth' and age_from > 0 and mother_age_from is null;

-- warning, parity: A first birth has parity 1. If this column counts earlier births, the share of parity 4+ runs low.
select part, min(row), count(distinct row), parity, null from cards where event = 'birth' and parity = 0 group by all;

-- warning, residence: The register is de facto, so its cards for absent residents are not counted.
select part, row, tally, residence, null from cards where system = 'LR' and residence = 'absent';

-- warning, date: The date has no day, and the area was extended in that month. It was read as the 15th.
select distinct part, row, tally, strftime(date, '%Y-%m'), concat('area ', area)
from cards
join area_places using (year, area)
where date_precision = 'month' and day(extended_on) > 1 and date_trunc('month', date) = date_trunc('month', extended_on);

-- warning, area: The area has no survey, so its population is not used.
select part, min(row), sum(tally), area, null
from staged_population
join area_places using (year, area)
where systems = 'LR'
group by all;

-- error, area: The area has no survey, so it can have no survey gap.
select part, row, tally, area, null
from staged_survey_gaps
join area_places using (year, area)
where systems = 'LR' and count > 0;

-- error, area: The gap is repeated: an area has one for each event type in a year.
select part, row, tally, area, concat('first in row ', min(row) over same_gap)
from staged_survey_gaps
join area_places using (year, area)
where event is not null
window same_gap as (partition by year, area_id, event order by part, row)
qualify row_number() over same_gap > 1;

-- error, event: Deck PC raises `population`, and the other decks an event such as `birth`.
select part, row, tally, event, concat('deck ', deck) from staged_raising_factors where (deck = 'PC') <> (event = 'population');

-- error, deck: The area is not in this deck.
select part, row, tally, deck, concat('area ', area, ' has only ', systems)
from staged_raising_factors
join area_places using (year, area)
where (systems = 'LR' and deck in ('PC', 'CS')) or (systems = 'CS' and deck = 'LR');

-- error, area: The factor is repeated: an area has one for each deck and event type in a year.
select part, row, tally, area, concat('first in row ', min(row) over same_factor)
from staged_raising_factors
join area_places using (year, area)
where not flawed
window same_factor as (partition by year, deck, area_id, event order by part, row)
qualify row_number() over same_factor > 1;

-- warning, factor: The factor is empty, so the derived one is used.
select part, row, tally, null, null from staged_raising_factors where factor is null and not flawed;

-- error, year: The year's settings are repeated.
select part, row, tally, year, concat('first in row ', min(row) over same_year)
from staged_rounds
where year is not null
window same_year as (partition by year order by part, row)
qualify row_number() over same_year > 1;

-- warning, area: Every count of the area is there more than once, and they were added up. Was a block pasted twice?
select part, min(first_row), sum(copies), area, concat('year ', year)
from (
    select part, year, area, count, min(row) as first_row, sum(tally) as copies
    from staged_population
    where count > 1
    group by part, year, area, sex, age_from, age_to, residence, count, kept_set, sample_weight, birth_date
)
group by part, year, area
having min(copies) > 1 and count(*) > 3;
