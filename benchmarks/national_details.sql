-- Adds three columns of 20 values each to the files of national_round.sql. Every value is found in every province,
-- which is the most work for a breakdown.
copy (select *, 'D' || hash(area) % 20 as district from 'areas.csv') to 'areas.csv';

copy (
    select *, if(event = 'death', 'C' || hash(card // 2, 4) % 20, null) as cause, 'E' || hash(card // 2, 5) % 20 as education
    from 'events.csv'
) to 'events.csv';
