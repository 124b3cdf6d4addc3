-- The cards and people of each year, and where its first row is.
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
