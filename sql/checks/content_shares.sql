-- One row is a share by sex or age in a round, a province or an area, to be judged by `share_tests`.
-- Sex ratios are males for 100 females: the usual range, and the wider one outside which a ratio is odd.
{{ config(key=["year", "check_name", "province", "area", "system", "event"]) }}
with levels as (
    select
        year, province, area, system, event,
        sum(total) as total,
        sum(males) as males,
        sum(females) as females,
        sum(ageless) as ageless,
        sum(single_ages) as single_ages,
        sum(round_ages) as round_ages,
        sum(outside_childbearing) as outside_childbearing
    from {{ ref("check_counts") }}
    group by grouping sets ((year, system, event, province, area), (year, system, event, province), (year, system, event))
),
in_round as (
    select
        levels.*,
        max(males) over whole_round > 0 and max(females) over whole_round > 0 as has_both_sexes,
        max(ageless) over whole_round / max(total) over whole_round as round_ageless,
        count(case when area is null then province end) over whole_round as provinces
    from levels
    window whole_round as (partition by year, system, event)
),
sex_ratios as (
    select event, 1 - 100 / (100 + usual_from) as usual_low, 1 - 100 / (100 + usual_to) as usual_high,
        1 - 100 / (100 + odd_under) as low, 1 - 100 / (100 + odd_over) as high,
        concat(cast(usual_from as integer), ' to ', cast(usual_to as integer), ' is usual') as detail
    from (values
        ('birth', 102.0, 107.0, 98.0, 112.0), ('death', 90.0, 140.0, 75.0, 170.0), ('population', 90.0, 115.0, 80.0, 125.0)
    ) as listed (event, usual_from, usual_to, odd_under, odd_over)
)
select
    year, 'odd_sex_ratio' as check_name, province, area, system, event, males as count, males + females as denominator,
    cast(usual_low as double precision) as usual_low, cast(usual_high as double precision) as usual_high,
    cast(low as double precision) as low, cast(high as double precision) as high, detail
from in_round
join sex_ratios using (event)
where has_both_sexes and (provinces > 1 or province is null or area is not null)

union all
select
    year, 'age_heaping', null, null, system, event, round_ages, single_ages, 0, 0.2, 0, 0.25,
    case when event in ('birth', 'stillbirth') then '18-42' else '23-62' end
from levels
where province is null

union all
select year, 'unknown_ages', province, area, system, event, ageless, total, 0, 0.03, 0, case when area is null then 0.05 else 0.25 end, null
from in_round
where province is null or (area is not null and round_ageless <= 0.25)

union all
select year, 'unknown_sex', null, null, system, event, greatest(total - males - females, 0), total, 0, 0.03, 0, 0.05, null
from levels
where province is null

union all
select year, 'implausible_mother_age', null, null, system, event, outside_childbearing, total - ageless, 0, 0, 0, 0, null
from levels
where province is null and event = 'birth'
