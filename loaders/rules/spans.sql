-- Rules on cards' dates where a round does not start on 1 January. __init__.py explains their form.

-- error, date: The date falls between the end of one round and the start of the next.
select part, row, tally, date, concat('the round ', year, ' ends on ', ends_on)
from staged_events
join round_spans using (year)
where date > ends_on;

-- warning, date: The date is outside the rounds in `rounds`, so the card goes to a round of its own.
select part, min(row), sum(tally), min(date), concat('round ', year, ', from ', starts_on)
from staged_events
join round_spans using (year)
where not is_listed and date is not null
group by part, year, starts_on;
