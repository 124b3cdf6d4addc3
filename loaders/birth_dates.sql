-- name: date_births
update staged_events
set date = case when birth_date_precision <> 'year' then birth_date end,
    date_precision = nullif(birth_date_precision, 'year'),
    date_year = year(birth_date)
where event <> 'death' and coalesce(year, date_year) is null;

-- The day on which an age is reckoned, and the last day on which the person can have been born.
-- name: events_dates
coalesce(date, mid_round) as reckoned_on,
case date_precision when 'day' then date when 'month' then last_day(date) else ends_on end as born_by,
coalesce(date_precision = 'day', false) as on_known_day;

-- name: population_dates
mid_round as reckoned_on, ends_on as born_by, true as on_known_day;

-- One row is a staged row with a date of birth. A date without its day or month counts as its middle.
-- name: derive
create or replace table derived_ages as
with dated as (
    select
        staged.rowid as place, part, row, tally, {born} as born, {born}_precision as born_precision,
        {age}_from as given_from, {age}_to as given_to, {days},
        {dates}
    from staged_{table} as staged
    join round_spans using (year)
    where {born} is not null and {rows}
)
select
    *,
    on_known_day and born_precision = 'day' as is_exact,
    date_trunc(born_precision, born) > born_by as is_unborn,
    greatest(year(reckoned_on) - year(born) - (strftime(reckoned_on, '%m%d') < strftime(born, '%m%d'))::int, 0) as years,
    reckoned_on - born as days
from dated;

-- An age that was given stands, unless it is a group that holds the derived one.
-- name: store_years
update staged_{table}
set {age}_from = years, {age}_to = years
from derived_ages
where staged_{table}.rowid = place and (given_from is null or years between given_from and coalesce(given_to, years));

-- Only two whole dates can tell a death in the first week or month from a later one.
-- name: store_days
update staged_events
set age_days_from = least(days, 364), age_days_to = least(days, 364)
from derived_ages
where staged_events.rowid = place and is_exact and years = 0 and age_to = 0 and days >= 0
    and days between coalesce(derived_ages.age_days_from, 0) and coalesce(derived_ages.age_days_to, 365);
