-- One row is an age as a round records it, with the band that it is summed into. Bands are the standard groups,
-- cut again wherever a recorded group that spans several of them begins or ends.
-- @step
with recorded as (
    select distinct year, age_from, age_to from area_counts
),
wide_groups as (
    select recorded.year, age_from, age_to
    from recorded
    join standard_cuts on age > age_from and age <= age_to
),
cuts as (
    select year, age from rounds cross join standard_cuts
    union
    select year, age_from from wide_groups
    union
    -- A group such as 70-99 is an open one.
    select year, age_to + 1 from wide_groups where age_to < 98
)
select
    recorded.year,
    age_from,
    age_to,
    coalesce(max(age) filter (where age <= age_from), -1) as band_from,
    min(age) filter (where age > age_to) - 1 as band_to
from recorded
join cuts on cuts.year = recorded.year
group by recorded.year, age_from, age_to
