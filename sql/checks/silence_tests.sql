-- One row is a run of months without dated cards in an area, or a system with no such run there. A run of two months
-- or more fails if the area's other cards make it too unlikely. Only the months in which its system was at work in
-- the round count. Months that a whole province or round lacks are judged by the step `part_tests`.
{{ config(key=["year", "check_name", "province", "area", "detail"]) }}
with area_months as (
    select year, system, province, area, starts_on, {{ month_of_round("event_date") }} as month, sum(count) as cards
    from {{ ref("decks") }} as decks
    join (select year, {{ round_start() }} as starts_on from {{ source("rounds") }}) as starts using (year)
    where deck <> 'AN' and event_date is not null and count > 0
    group by 1, 2, 3, 4, 5, 6
),
numbered as (
    select *, dense_rank() over (partition by year, system order by month) as step from area_months
),
spaced as (
    select
        *,
        lag(step, 1, 0) over in_order as step_before,
        lag(month, 1, -1) over in_order as month_before,
        lead(step) over in_order is null as is_last,
        sum(cards) over (partition by year, system, area) as all_cards,
        max(step) over (partition by year, system) as steps
    from numbered
    window in_order as (partition by year, system, area order by month)
),
-- A month with cards ends the run before it, and an area's last such month also begins one.
runs as (
    select
        *,
        case when at_end then steps - step else step - step_before - 1 end as months,
        case when at_end then month + 1 else month_before + 1 end as first_month,
        case when at_end then 11 else month - 1 end as last_month,
        count(*) filter (where at_end) over (partition by year, system) as places
    from spaced
    cross join (values (false), (true)) as ends (at_end)
    where case when at_end then is_last else step > step_before + 1 end
)
select
    year,
    case system when 'LR' then 'silent_register' else 'silent_survey' end as check_name,
    province, area, system, months as count, steps as denominator,
    {{ month_range("first_month", "last_month") }} as detail,
    months >= 2 and all_cards * ln(cast(steps as double precision) / (steps - months)) > ln(places * (steps - months + 1) * 20.0) as failed
from runs
