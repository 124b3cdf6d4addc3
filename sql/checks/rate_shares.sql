-- One row is a number of events among people, to be judged by `share_tests`: an area's against the median area with
-- the same systems (or any, if those are few), and a round's against the widest range seen in human populations.
{{ config(key=["year", "check_name", "province", "area", "event"]) }}
with sized as (
    select
        year, province, area, systems, event, events, people, has_both_sexes,
        case when has_people and (systems <> 'LR' or not has_both_sexes) then people else area_population end as base
    from {{ ref("check_areas") }}
    where event_recorded
),
medians as (
    select year, event, systems, count(*) as areas, percentile_cont(0.5) within group (order by events / base) as rate
    from sized
    where base > 0
    group by grouping sets ((year, event, systems), (year, event))
),
compared as (
    select sized.*, coalesce(alike.rate, any_area.rate) as usual
    from sized
    join medians as any_area on any_area.year = sized.year and any_area.event = sized.event and any_area.systems is null
    left join medians as alike
        on alike.year = sized.year and alike.event = sized.event and alike.systems = sized.systems and alike.areas >= 5
    where base > 0 and any_area.areas >= 3
)
select
    year, 'outlying_area' as check_name, province, area, event, events as count, base as denominator,
    usual as usual_low, usual as usual_high, usual / 2 as low, usual * 2 as high,
    concat('the median area has ', round(cast(1000 * usual as numeric), 1)) as detail
from compared
where usual > 0

union all
select year, 'implausible_rate', null, null, event, sum(events), sum(people), lowest, highest, lowest, highest, null
from sized
join (values ('birth', 0.004, 0.07), ('death', 0.001, 0.06)) as limits (event, lowest, highest) using (event)
where people > 0 and has_both_sexes
group by year, event, lowest, highest
