-- Rules on dates. __init__.py explains their form.

-- error, starts_on: A round's year is the year in which it starts. Correct one of them.
select part, row, tally, coalesce(starts_on::varchar, starts_on_year::varchar), concat('the year is ', year)
from staged_rounds
where year <> starts_on_year;

-- error, date: The date is not in the row's year. A card belongs to the year of its event: correct one of them.
select part, row, tally, coalesce(date::varchar, date_year::varchar), concat('the year is ', year)
from staged_events
join round_spans using (year)
where year <> date_year and coalesce(date, make_date(date_year, 1, 1)) not between starts_on and ends_on;

-- error, day: The calendar has no such date.
select part, row, tally, concat_ws('-', year, month, day), null
from staged_events
where date is null and year is not null and month is not null;
