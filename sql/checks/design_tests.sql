-- One row is a test of a round's design, or of what the round covers, that needs no allowance for chance.
{{ config(key=["year", "check_name", "province", "area", "system", "event", "detail"]) }}
with areas as (
    select
        year, province, area, systems, area_population, people, has_people, has_both_sexes, round_matched,
        sum(lr_cards) as lr_cards, sum(cs_cards) as cs_cards
    from {{ ref("check_areas") }}
    group by year, province, area, systems, area_population, people, has_people, has_both_sexes, round_matched
),
stratum_decks as (
    select year, stratum_id, count(distinct deck) filter (where deck in ('LR', 'CS')) as decks, min(systems) as systems
    from {{ ref("deck_areas") }}
    group by year, stratum_id
),
strata_covered as (
    select
        year, province, stratum, systems, coalesce(decks, 0) as decks,
        max(coalesce(decks, 0)) over (partition by year) as round_decks,
        count(*) over (partition by year) as strata
    from {{ ref("round_strata") }}
    left join stratum_decks using (year, stratum_id)
),
domain_decks as (
    select
        year, province, domain, min(domain_areas) as fewest, max(domain_areas) as areas,
        min(area) filter (where domain_areas = 1) as lone_area,
        min(deck) filter (where domain_areas = 1) as lone_deck
    from {{ ref("deck_areas") }}
    where deck <> 'PC'
    group by year, province, domain
)
select
    year, 'area_without_population' as check_name, province, area, 'CS' as system, 'population' as event,
    cast(1 as double precision) as count, cast(count(*) over (partition by year) as double precision) as denominator,
    cast(null as double precision) as value, cast(null as text) as detail, people is null as failed
from areas
where has_people and systems <> 'LR'

union all
select
    year, 'population_against_design', province, area, 'CS', 'population', people, area_population,
    100 * people / area_population, null, people / area_population not between 0.6 and 1.6
from areas
where people > 0 and area_population > 0 and has_both_sexes

union all
select
    year, 'system_without_cards', province, area, case when lr_cards = 0 then 'LR' else 'CS' end, null,
    0, lr_cards + cs_cards, null, null, least(lr_cards, cs_cards) = 0 and lr_cards + cs_cards >= 15
from (
    select areas.*, least(sum(lr_cards) over (partition by year), sum(cs_cards) over (partition by year)) as smaller_system
    from areas
) as compared
where systems = 'LR+CS' and smaller_system > 0

union all
select
    year, 'never_matched', null, null, null, null, sum(lr_cards + cs_cards), sum(lr_cards + cs_cards), null, null, not round_matched
from areas
where systems = 'LR+CS'
group by year, round_matched
having sum(lr_cards) > 0 and sum(cs_cards) > 0

union all
select
    year, 'stratum_without_area', province, null, case systems when 'LR' then 'CS' when 'CS' then 'LR' end, null, 1, strata, null,
    concat('Stratum ', stratum, ' has no area', case systems when 'LR' then ' with the survey' when 'CS' then ' with the register' end),
    decks < round_decks
from strata_covered

union all
select
    year, 'single_area_domain', province, lone_area, nullif(lone_deck, 'AN'), null, 1, count(*) over (partition by year), null,
    concat('Domain ', domain, ' has one area', case when areas > 1 then concat(' in deck ', lone_deck) end), fewest = 1
from domain_decks

union all
select year, 'no_population', null, null, null, null, count(*), count(*), null, null, not has_people
from areas
group by year, has_people

union all
select year, 'no_design', null, null, null, null, 1, 1, null, null, assumed
from {{ source("rounds") }}
join {{ source("designs") }} using (design_id)
where {{ in_chosen_years("year") }}
