-- One row is a finding as `pgedb check` and a load report it, in the words of the note that its figures carry.
-- A fault that several decks share is one row. A deck of which the round gives no figures has no findings.
{{ config(key=["year", "check_name", "province", "area", "event", "place"]) }}
with in_use as (
    select
        *,
        bool_or(deck = 'LR') over same_fault and bool_or(deck = 'CS') over same_fault as in_both_systems
    from {{ ref("findings") }} as findings
    where severity is not null and (deck is null or exists (
        select 1 from {{ ref("round_contents") }} as contents
        where contents.year = findings.year and contents.deck = findings.deck and contents.event = coalesce(findings.event, contents.event)
    ))
    window same_fault as (partition by year, check_name, province, area, event, place)
),
ranked as (
    select
        *,
        row_number() over (
            partition by year, check_name, province, area, event, place
            order by effect nulls last, (deck = 'AN') <> in_both_systems, deck
        ) as position
    from in_use
)
select
    year, check_name, province, area, event, place, count, denominator, effect,
    case when effect = 'no estimate' and severity = 'warning' then 'error' else severity end as severity,
    case when not in_both_systems then nullif(replace(deck, 'PC', 'CS'), 'AN') end as system,
    cast(count as double precision) / nullif(denominator, 0) * case
        when check_name in ('outlying_province', 'outlying_area', 'implausible_rate') then 1000
        when check_name in ('low_match_rate', 'population_against_design') then 100
    end as value,
    {{ note("place") }} as note,
    evidence
from ranked
where position = 1
