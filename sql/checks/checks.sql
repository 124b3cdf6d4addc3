-- One row is a finding: data that loaded but looks wrong, with its count, denominator and severity. A check that found
-- nothing in a round has one row instead: `passed`, with the number of tests made as its denominator, or
-- `not applicable` if the round has nothing to test. An empty province or area means the whole round or province.
{{ config(view=true, stored=true, key=["year", "check_name", "province", "area", "system", "event", "message"]) }}
with kinds as (
    select check_name, severity, evidence from {{ ref("check_kinds") }} where severity is not null
    union all
    select check_name, severity, evidence from {{ ref("advisory_kinds") }}
),
advisory_tests as (
    select year, check_name, province, area, system, event, count, denominator, value, detail, '' as note, failed
    from {{ ref("share_tests") }}
    union all
    select
        year, check_name, province, area, system, null, count, denominator, null, null,
        concat('An area has no cards of one system from ', detail, '.'), failed
    from {{ ref("silence_tests") }}
    union all
    select year, 'no_population', null, null, null, null, 1, 1, null, null, '', true
    from {{ source("rounds") }}
    where {{ in_chosen_years("year") }} and year not in (select year from {{ ref("round_contents") }} where deck = 'PC')
),
failures as (
    select year, check_name, severity, province, area, system, event, count, denominator, value, detail, note, evidence
    from advisory_tests
    join kinds using (check_name)
    where failed
    union all
    select year, check_name, severity, province, area, system, event, count, denominator, value, null, note, evidence
    from {{ ref("figure_findings") }}
),
tallies as (
    select year, check_name, count(*) as tests_made
    from (
        select year, check_name from advisory_tests
        union all
        select year, check_name
        from {{ ref("figure_tests") }}
        where deck is null or (year, deck) in (select year, deck from {{ ref("round_contents") }})
    ) as tests
    group by year, check_name
),
outcomes as (
    select
        year, check_name, severity, 'failed' as status, province, area, system, event, count, denominator, value,
        trim(concat(note, ' ', replace(replace(replace(replace(
            evidence,
            '{count}', cast(cast(count as bigint) as text)),
            '{denominator}', cast(cast(denominator as bigint) as text)),
            '{value}', case when value < 1e12 then cast(round(cast(value as numeric), 1) as text) else 'countless' end),
            '{detail}', coalesce(detail, ''))
        )) as message
    from failures
    union all
    -- What is only for information is looked for once in every round.
    select
        year, check_name, severity, case when tests_made > 0 or severity = 'info' then 'passed' else 'not applicable' end,
        null, null, null, null, 0, case when severity = 'info' then 1 else coalesce(tests_made, 0) end, null, null
    from {{ source("rounds") }}
    cross join kinds
    left join tallies using (year, check_name)
    where {{ in_chosen_years("year") }} and (year, check_name) not in (select year, check_name from failures)
)
select
    year, check_name, severity, status, province, area, system, event,
    cast(count as double precision) as count,
    cast(denominator as double precision) as denominator,
    value, message, simulated
from outcomes
join {{ source("rounds") }} using (year)
