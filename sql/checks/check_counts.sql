-- One row is a system's de facto events of one type, or its people, in an area, counted in the ways that the checks need.
-- The age of a birth or stillbirth is the mother's. Heaping is judged over whole runs of five ages, centred on the 0s and 5s.
{{ config(key=["year", "area_id", "system", "event"]) }}
with subjects as (
    select
        year, area_id, system, event, sex, is_matched,
        case event when 'death' then age_from else mother_age_from end as age_from,
        case event when 'death' then age_to else mother_age_to end as age_to,
        cast(count as double precision) as count
    from {{ ref("decks") }}
    where deck <> 'AN' and residence is distinct from 'absent'
    union all
    select year, area_id, 'CS', 'population', sex, false, age_from, age_to, count
    from {{ source("population_counts") }}
    where residence is distinct from 'absent' and {{ in_chosen_years("year") }}
),
marked as (
    select
        subjects.*,
        age_to = age_from and case
            when event in ('birth', 'stillbirth') then age_from between 18 and 42 else age_from between 23 and 62
        end as may_heap
    from subjects
),
counted as (
    select
        year, area_id, system, event,
        sum(count) as total,
        sum(case when is_matched then count else 0 end) as matched,
        sum(case when sex = 'male' then count else 0 end) as males,
        sum(case when sex = 'female' then count else 0 end) as females,
        sum(case when age_from is null then count else 0 end) as ageless,
        sum(case when may_heap then count else 0 end) as single_ages,
        sum(case when may_heap and mod(age_from, 5) = 0 then count else 0 end) as round_ages,
        sum(case when age_to < 10 or age_from > 59 then count else 0 end) as outside_childbearing
    from marked
    where count > 0
    group by year, area_id, system, event
)
select counted.*, province, area, systems
from counted
join {{ ref("round_areas") }} on round_areas.year = counted.year and round_areas.area_id = counted.area_id
where systems in ('LR+CS', system)
