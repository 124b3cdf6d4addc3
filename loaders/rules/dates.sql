-- Rules on cards' dates. __init__.py explains their form.

-- error, date: The date is not in the row's year. A card belongs to the year of its event: correct one of them.
select part, row, tally, coalesce(date::varchar, date_year::varchar), concat('the year is ', year)
from staged_events
where year <> date_year;

-- error, day: The calendar has no such date.
select part, row, tally, concat_ws('-', year, month, day), null
from staged_events
where date is null and year is not null and month is not null;
