-- One row is a finding: data that loaded but looks wrong, with its count, denominator and severity. A check that found
-- nothing in a round has one row instead: `passed`, with the number of tests made as its denominator, or
-- `not applicable` if the round has nothing to test. An empty province or area means the whole round or province.
{{ config(view=true, stored=true, key=["year", "check_name", "province", "area", "system", "event", "message"]) }}
with tests as (
    select year, check_name, province, area, system, event, count, denominator, value, detail, failed from {{ ref("share_tests") }}
    union all
    select year, check_name, province, area, system, null, count, denominator, null, detail, failed from {{ ref("silence_tests") }}
    union all
    select year, check_name, province, area, system, event, count, denominator, value, detail, failed from {{ ref("design_tests") }}
),
tallies as (
    select year, check_name, count(*) as tests_made, bool_or(failed) as any_failed from tests group by year, check_name
),
outcomes as (
    select year, check_name, 'failed' as status, province, area, system, event, count, denominator, value, detail
    from tests
    where failed
    union all
    select
        year, check_name, case when tests_made > 0 then 'passed' else 'not applicable' end,
        null, null, null, null, 0, coalesce(tests_made, 0), null, null
    from {{ source("rounds") }}
    cross join {{ ref("check_kinds") }}
    left join tallies using (year, check_name)
    where any_failed is not true and {{ in_chosen_years("year") }}
)
select
    year,
    check_name,
    severity,
    status,
    province,
    area,
    system,
    event,
    cast(count as double precision) as count,
    cast(denominator as double precision) as denominator,
    value,
    case when status = 'failed' then replace(replace(replace(replace(
        wording,
        '{count}', cast(cast(count as bigint) as text)),
        '{denominator}', cast(cast(denominator as bigint) as text)),
        '{value}', case when value < 1e12 then cast(round(cast(value as numeric), 1) as text) else 'countless' end),
        '{detail}', coalesce(detail, ''))
    end as message,
    simulated
from outcomes
join {{ ref("check_kinds") }} using (check_name)
join {{ source("rounds") }} using (year)
