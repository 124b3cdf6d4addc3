-- One row is something in a round's design that withholds a deck's estimates or standard errors, or qualifies them.
{{ config(key=["year", "province", "deck", "cause", "place"]) }}
select
    year, province, deck, 'no estimate' as effect,
    concat('A stratum has no area in deck ', deck, ' and cannot be raised') as cause,
    concat(province, ' stratum ', stratum) as place
from {{ ref("round_strata") }}
cross join {{ deck_kinds() }}
left join (select distinct year, deck, stratum_id, true as is_covered from {{ ref("deck_areas") }}) as covered
    using (year, deck, stratum_id)
where is_covered is null

union all
select
    year, province, deck, 'no se',
    'No standard error: a domain has only one area, so collapse strata with `domain`',
    concat(province, ' domain ', domain)
from {{ ref("deck_areas") }}
where deviation_scale is null

union all
select
    year, province, deck, 'remark',
    'An area extended in a later year is raised by its extended population, which understates it',
    concat('area ', area)
from {{ ref("round_areas") }}
cross join {{ deck_kinds() }}
where extended_on >= starts_on + interval '1 year' and {{ area_is_in_deck() }}

union all
select year, province, deck, 'remark', 'No sample design was given, so every area has weight 1', null
from {{ source("rounds") }}
join {{ source("designs") }} using (design_id)
join {{ source("provinces") }} using (design_id)
cross join {{ deck_kinds() }}
where assumed and {{ in_chosen_years("year") }}
