-- One row is an age as a round records it, with the band that it is summed into. Bands are the standard groups,
-- cut again wherever a recorded group that spans several of them begins or ends.
-- @step
with cuts as (
    select year, age from rounds cross join standard_cuts
    union
    select year, age_from from recorded_ages where is_wide
    union
    -- A group such as 70-99 is an open one.
    select year, age_to + 1 from recorded_ages where is_wide and age_to < 98
)
select
    recorded_ages.year,
    age_from,
    age_to,
    coalesce(max(age) filter (where age <= age_from), -1) as band_from,
    min(age) filter (where age > age_to) - 1 as band_to
from recorded_ages
join cuts on cuts.year = recorded_ages.year
group by recorded_ages.year, age_from, age_to
