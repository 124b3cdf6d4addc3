-- One row is a number of cards or people in a deck. The age is at death, of the mother, or of the person:
-- -1 if unknown, and ending at 999 if open. Mothers under 15 count as 10-14, and over 49 as 50-54.
-- @step
-- @by year
select
    year,
    deck,
    area_id,
    event,
    sex,
    case
        when event = 'death' then coalesce(age_from, -1)
        when mother_age_from is null then -1
        else least(greatest(mother_age_from, 10), 50)
    end as age_from,
    case
        when event = 'death' then coalesce(age_to, case when age_from is null then -1 else 999 end)
        when mother_age_from is null then -1
        else greatest(least(coalesce(mother_age_to, 54), 54), 14)
    end as age_to,
    case when event = 'birth' then parity >= 4 end as parity_4_plus,
    residence,
    early,
    cast(count as double precision) as sample_count
from decks
where count > 0

union all
select
    year,
    'PC',
    area_id,
    'population',
    sex,
    coalesce(age_from, -1),
    coalesce(age_to, case when age_from is null then -1 else 999 end),
    null,
    residence,
    false,
    count
from population_counts
where count > 0
