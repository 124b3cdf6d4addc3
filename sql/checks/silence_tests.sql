-- One row is a run of months without dated cards, or a system with no such run, in a round or an area. A run of two
-- months or more fails if the system's other cards make it too unlikely. An area is judged only on the months in
-- which its system was at work in the round.
{{ config(key=["year", "check_name", "province", "area", "detail"]) }}
with area_months as (
    select year, system, province, area, cast(extract(month from event_date) as integer) as month, sum(count) as cards
    from {{ ref("decks") }}
    where deck <> 'AN' and event_date is not null and count > 0
    group by 1, 2, 3, 4, 5
),
round_months as (
    select
        year, system, month, sum(cards) as cards,
        row_number() over (partition by year, system order by month) as step,
        count(*) over (partition by year, system) as steps
    from area_months
    group by year, system, month
),
active as (
    select year, system, province, area, month, area_months.cards, step, steps
    from area_months
    join round_months using (year, system, month)
    union all
    select year, system, null, null, month, cards, month, 12 from round_months
),
spaced as (
    select
        active.*,
        lag(step, 1, 0) over in_order as step_before,
        lag(month, 1, 0) over in_order as month_before,
        lead(step) over in_order is null as is_last,
        sum(cards) over (partition by year, system, area) as all_cards
    from active
    window in_order as (partition by year, system, area order by month)
),
runs as (
    select year, system, province, area, all_cards, steps, step - step_before - 1 as months,
        month_before + 1 as first_month, month - 1 as last_month, false as is_last
    from spaced
    where step > step_before + 1
    union all
    select year, system, province, area, all_cards, steps, steps - step, month + 1, 12, true
    from spaced
    where is_last
),
counted as (
    select runs.*, sum(case when is_last then 1 else 0 end) over (partition by year, system, area is null) as places
    from runs
)
select
    year,
    case system when 'LR' then 'silent_register' else 'silent_survey' end as check_name,
    province, area, system, months as count, steps as denominator,
    concat(year, '-', lpad(cast(first_month as text), 2, '0'), ' to ', year, '-', lpad(cast(last_month as text), 2, '0')) as detail,
    months >= 2 and all_cards * ln(cast(steps as double precision) / (steps - months)) > ln(places * (steps - months + 1) * 20.0) as failed
from counted
