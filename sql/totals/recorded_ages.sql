-- One row is an age or age group that a round records. A wide group spans several standard groups.
-- @step
-- @by year
select year, age_from, age_to, bool_or(age > age_from and age <= age_to) as is_wide
from (select distinct year, age_from, age_to from area_counts) as recorded
cross join standard_cuts
group by year, age_from, age_to
