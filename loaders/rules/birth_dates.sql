-- Rules on the ages that one column of birth dates gives. __init__.py explains their form.

-- error, {born}: The date of birth is after the event or, in `population`, after the round. If it has a
-- two-digit year, write it with four.
select part, row, tally, null, null from derived_ages where is_unborn;

-- error, {born}: The date of birth gives an age over 130. If it means unknown, list it under `missing`.
select part, row, tally, null, null from derived_ages where years > 130;

-- error, {born}: The date of birth contradicts the {age} beside it. Correct one, or leave it empty.
select part, row, tally, null, null
from derived_ages
where not is_unborn and years <= 130 and (
    years not between given_from - 1 and coalesce(given_to, years) + 1
    or (is_exact and days not between age_days_from - 3 and age_days_to + 3)
);

-- warning, {born}: The date of birth gives an age one year off the {age} beside it. The {age} was kept.
select part, min(row), sum(tally), null, null
from derived_ages
where is_exact and (years = given_from - 1 or years = given_to + 1)
group by part;

-- warning, {born}: A date lacks its day, so the age was reckoned from the middle of the month or year.
select part, min(row), sum(tally), null, null
from derived_ages
where not is_exact and given_from is null
group by part;

-- warning, {born}: People who were born after the middle of the round were counted at age 0.
select part, min(row), sum(tally), null, null
from derived_ages
where is_exact and days < 0 and not is_unborn
group by part;
