-- Gives each staged row its year, and sizes up each year.

-- name: date_cards
update staged_events set
    year = coalesce(year, date_year),
    date = coalesce(date, try(make_date(coalesce(year, date_year), month, coalesce(day, 15)))),
    date_precision = coalesce(date_precision, case when day is not null and month is not null then 'day' when month is not null then 'month' end)
where year is null or (date is null and month is not null);

-- name: sizes
select year, sum(cards), sum(people), arg_min(part, (cards = 0, part)), arg_min(first_row, (cards = 0, part))
from (
    select year, part, min(row) as first_row, sum(tally * greatest(coalesce(count, 1), 1)) as cards, 0 as people
    from staged_events
    group by all
    union all
    select year, part, min(row), 0, sum(tally * coalesce(count, 1)) from staged_population group by all
)
where year is not null
group by year
order by year;
