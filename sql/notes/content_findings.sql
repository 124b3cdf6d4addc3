-- One row is something missing from what a round records, which withholds or qualifies the figures that need it.
{{ config(key=["year", "province", "deck", "event", "use_of_deck", "cause", "place"]) }}
with survey_areas as (
    select year, province, area, is_counted, bool_or(is_counted) over (partition by year, province) as province_counted
    from {{ ref("round_areas") }}
    left join (select distinct year, area_id, true as is_counted from {{ source("population_counts") }} where count > 0) as counted
        using (year, area_id)
    where systems <> 'LR'
),
-- How far the ages and sexes of an event type, or of the population, are known in a province and deck.
known as {{ read_twice }} (
    select
        year, province, deck, event, basis,
        case event when 'population' then 'people' else concat(event, 's') end as things,
        bool_or(class_has_ages) as has_ages,
        bool_and(class_has_ages or sex = 'unknown') as sexes_have_ages,
        sum(total) filter (where sex = 'unknown') / sum(total) as sexless_share
    from {{ ref("province_cells") }}
    where tally = 'cards'
    group by year, province, deck, event, basis
)
select distinct
    year, province, 'PC' as deck, 'population' as event, 'any' as use_of_deck,
    case when province_counted then 'remark' else 'no estimate' end as effect,
    case when province_counted
        then 'A survey area has no population count, so the population runs low and rates high'
        else 'No population was counted'
    end as cause,
    case when province_counted then concat('area ', area) else province end as place
from survey_areas
where is_counted is null

union all
select
    year, province, deck, event, concat(basis, ' by age'),
    case when has_ages then 'remark' else 'no estimate' end,
    case when has_ages
        then concat('The ', things, ' of one sex have no known age, and are spread like the others')
        else concat('No age is known for the ', things)
    end,
    province
from known
where not (has_ages and sexes_have_ages)

union all
select
    year, province, deck, event, 'by sex',
    case when sexless_share < 1 - 1e-12 then 'remark' else 'no estimate' end,
    case when sexless_share < 1 - 1e-12
        then concat('Figures by sex leave out ', things, ' of unknown sex')
        else concat('No sex is known for the ', things)
    end,
    province
from known
where basis = 'de facto' and sexless_share > 0

union all
select
    year, province, deck, event, use_of_deck, 'remark',
    case kind
        when 'ages' then concat(
            'The population covers ages ', youngest, case oldest when {{ oldest_age }} then '+' else concat('-', oldest) end, ' only'
        )
        when 'sex' then concat('The round records ', case when has_males then 'male ' else 'female ' end, event, 's only')
        else concat('Residence is not recorded in deck ', deck, ', so all count as resident')
    end,
    null
from {{ ref("round_contents") }}
join known using (year, deck, event)
cross join (values ('ages', 'any'), ('sex', 'any'), ('residence', 'de jure')) as kinds (kind, use_of_deck)
where basis = 'de facto' and case kind
    when 'ages' then not has_all_ages
    when 'sex' then has_males <> has_females and deck <> 'PC'
    else not has_residence
end
