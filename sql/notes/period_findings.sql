-- One row is a note on a deck in a province or All, naming the first place where its cause holds.
-- @step
with uneven_provinces as (
    select first_year, last_year, province
    from round_strata_by_period
    join period_rounds using (first_year, last_year)
    group by first_year, last_year, province, round_count
    having count(distinct year) < round_count
),
findings as (
    select first_year, last_year, province, deck, event, use_of_deck, effect, cause, place
    from round_findings_by_period
    union all
    select first_year, last_year, province, deck, event, 'any', 'no estimate',
        'A province is not in every round of the period', province
    from uneven_provinces
    join period_contents using (first_year, last_year)
),
-- With few events an area the plain K runs high, and no standard error shows it.
two_forms as (
    select
        first_year, last_year, event,
        case when whole then 'All' else province end as province,
        sum(base_factor * coalesce(petersen, chapman)) / nullif(sum(base_factor * chapman), 0) - 1 as excess
    from dual_system_by_period
    join (select first_year, last_year, year, area_id, base_factor from deck_areas_by_period where deck = 'AN') as bases
        using (first_year, last_year, year, area_id)
    cross join (values (false), (true)) as scopes (whole)
    group by first_year, last_year, event, case when whole then 'All' else province end
)
select
    first_year, last_year,
    case when whole then 'All' else province end as province,
    deck, event, use_of_deck, effect,
    concat(cause, case
        when count(distinct place) = 1 then concat(' (', min(place), ')')
        when count(distinct place) > 1 then concat(' (', min(place), ' and ', count(distinct place) - 1, ' more)')
    end, '.') as note
from findings
cross join (values (false), (true)) as scopes (whole)
group by first_year, last_year, case when whole then 'All' else province end, deck, event, use_of_deck, effect, cause

union all
select first_year, last_year, province, 'AN', event, 'any', 'remark',
    concat(
        'Few matches an area: the plain estimate of ', event, 's is ', cast(100 * excess as decimal(12, 1)),
        '% above Chapman''s.'
    )
from two_forms
where excess > 0.01
