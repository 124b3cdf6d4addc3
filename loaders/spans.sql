-- One row is a year in which a round could start. A year that `rounds` does not list starts on the same day
-- of the year as the nearest that it does. A start that is given as a month is that month's first day.
-- name: round_spans
create table round_spans as
with given as (
    select year, case starts_on_precision when 'month' then starts_on - 14 else starts_on end as starts_on
    from staged_rounds
),
starts as (
    select
        years.year::int as year,
        arg_min_null(starts_on + to_years(years.year - given.year), (abs(given.year - years.year), given.year))::date
            as given_start,
        coalesce(bool_or(given.year = years.year), false) as is_listed
    from generate_series({first}, {last}) as years (year)
    left join given on true
    group by years.year
)
select
    *,
    coalesce(given_start, make_date(year, 1, 1)) as starts_on,
    (starts_on + interval 6 months)::date as mid_round,
    (starts_on + interval 1 year)::date - 1 as ends_on
from starts;

-- Beside a month, `year` may be the calendar's or the round's. It is the round's if that puts more cards in
-- the rounds that `rounds` lists.
-- name: parts_with_years_of_rounds
select part
from staged_events
join round_spans as own using (year)
join round_spans as previous on previous.year = own.year - 1
where date is null and month is not null
group by part
having count(*) filter (where own.is_listed)
    > count(*) filter (where case when month < month(own.starts_on) then previous.is_listed else own.is_listed end);

-- name: to_calendar_years
update staged_events
set year = staged_events.year + 1
from round_spans
where round_spans.year = staged_events.year and part = ? and date is null
    and (month, coalesce(day, 31)) < (month(starts_on), day(starts_on));

-- name: date_cards
update staged_events set
    year = coalesce(year, date_year),
    date = coalesce(date, try(make_date(coalesce(year, date_year), month, coalesce(day, 15)))),
    date_precision = coalesce(date_precision, case when day is not null and month is not null then 'day' when month is not null then 'month' end)
where year is null or (date is null and month is not null);

-- A card with no day, in a month that a round starts in the middle of, goes to a round that `rounds` lists.
-- name: to_rounds
update staged_events
set date = case when next_round.is_listed then next_round.starts_on else next_round.starts_on - 1 end
from round_spans as next_round
join round_spans as previous on previous.year = next_round.year - 1
where next_round.year = year(date) and date_precision = 'month' and month(date) = month(next_round.starts_on)
    and day(next_round.starts_on) > 1 and next_round.is_listed <> previous.is_listed;

-- Where two rounds overlap, a card that names the earlier one stays in it.
update staged_events
set year = case
    when date < next_round.starts_on or (staged_events.year = previous.year and date <= previous.ends_on) then previous.year
    else next_round.year
end
from round_spans as next_round
join round_spans as previous on previous.year = next_round.year - 1
where next_round.year = year(date);
