-- One row is a fault in a deck, named at the widest place where it holds: a province with no deaths is not named again
-- for each of its areas. `cause`, `place` and `advice` are the words of its note. One with no `effect` gives no note.
{{ config(key=["year", "check_name", "deck", "event", "use_of_deck", "province", "place", "cause"]) }}
with widest as (
    select found.*
    from {{ ref("failed_tests") }} as found
    left join (select * from {{ ref("failed_tests") }} where area_id is null or check_name in ('doubled_rows', 'system_without_cards')) as wider
        on wider.year = found.year and wider.deck = found.deck
        and replace(wider.check_name, 'system_without_cards', 'no_events') = found.check_name
        {% for column in ["province_id", "stratum_id", "area_id", "event"] %}
        and coalesce(wider.{{ column }} = found.{{ column }}, wider.{{ column }} is null)
        {% endfor %}
        and (wider.dimension = 'whole' or (wider.dimension = found.dimension and wider.part_from <= found.part_to and wider.part_to >= found.part_from))
        and ({{ width("wider") }} > {{ width("found") }})
        and (wider.effect = 'no estimate' or found.effect <> 'no estimate')
        -- An area's links are judged against those of the others, so its finding says more.
        and (found.check_name <> 'low_match_rate' or found.area_id is null)
    where wider.year is null
),
named as (
    select
        widest.year, check_name, province, area, deck, event, use_of_deck, detail, count, denominator, dimension, part_from, part_to,
        case when matters then effect end as effect,
        case when dimension = 'sex' and part_from = part_to then case part_from when 0 then 'male' else 'female' end end as sex,
        case dimension when 'age' then part_from else 0 end as age_from,
        case when dimension <> 'age' or part_to = 85 then {{ oldest_age }} when part_to < 5 then 4 * part_to else part_to + 4 end as age_to,
        case check_name
            when 'single_area_domain' then concat(province, ' domain ', detail)
            else coalesce('area ' || area, province || ' stratum ' || stratum, province)
        end as site,
        {{ round_start() }} as starts_on
    from widest
    join {{ source("rounds") }} on rounds.year = widest.year
    left join {{ source("provinces") }} on provinces.province_id = widest.province_id
    left join {{ source("strata") }} on strata.stratum_id = widest.stratum_id
    left join {{ source("sample_areas") }} on sample_areas.area_id = widest.area_id
)
select
    year, check_name, province, area, deck, event, sex, age_from, age_to, effect, count, denominator, detail,
    case when dimension in ('sex', 'age') then 'part' else use_of_deck end as use_of_deck,
    nullif(concat_ws(', ', site, sex || 's', case dimension
        when 'age' then concat('ages ', {{ age_label("age_from", "age_to") }})
        when 'month' then {{ month_range("part_from", "part_to") }}
    end), '') as place,
    replace(replace(cause, '{events}', case event when 'population' then 'people' else coalesce(event || 's', 'cards') end), '{detail}', detail) as cause,
    advice, severity, evidence
from named
join {{ ref("check_kinds") }} using (check_name)
