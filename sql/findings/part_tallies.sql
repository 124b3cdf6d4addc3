-- One row is a part of a system's de facto cards, or of the people, in a province or the round: a sex, an age group,
-- a month of the round, an area, or the whole. A row with no `event` is of all event types, and one with no
-- `value_from` is of the cards that cannot be placed. Areas are told apart only where one is much of its province.
{{ config(key=["year", "province_id", "deck", "event", "dimension", "value_from", "value_to"]) }}
with places as {{ read_twice }} (
    select
        year, area_id, province_id, systems, starts_on,
        case when count(*) over (partition by year, province_id) <= 40 then area_id end as large_area_id
    from {{ ref("round_areas") }}
),
card_cells as (
    select
        year, province_id, large_area_id, system as deck, event, sex,
        {% for end in ["from", "to"] %}
        {{ standard_group("case event when 'death' then age_" ~ end ~ " else mother_age_" ~ end ~ " end") }} as age_{{ end }},
        {% endfor %}
        {{ month_of_round("event_date") | indent(8) }} as month,
        sum(count) as cards
    from {{ source("event_cards") }}
    join places using (year, area_id)
    where in_scope and count > 0 and residence is distinct from 'absent' and system in ('LR', 'CS') and systems in ('LR+CS', system)
    group by 1, 2, 3, 4, 5, 6, 7, 8, 9
),
cells as (
    select *, {{ is_odd("cards") }} as odd_cells, {{ is_twice_odd("cards") }} as doubled_cells from card_cells
    union all
    select
        year, province_id, large_area_id, 'PC', 'population', sex, {{ standard_group("age_from") }}, {{ standard_group("age_to") }}, null,
        sum(count), sum({{ is_odd("count") }}), sum({{ is_twice_odd("count") }})
    from {{ source("population_counts") }}
    join places using (year, area_id)
    where count > 0 and residence is distinct from 'absent' and systems <> 'LR'
    group by year, province_id, large_area_id, sex, age_from, age_to
),
parts as (
    select
        year, province_id, deck, event, dimension,
        case dimension
            when 'sex' then case sex when 'male' then 0 when 'female' then 1 end
            when 'age' then age_from when 'month' then month when 'area' then large_area_id else 0
        end as value_from,
        case when dimension = 'age' and age_from is not null then coalesce(age_to, 85) end as value_to,
        sum(cards) as cards, sum(odd_cells) as odd_cells, sum(doubled_cells) as doubled_cells
    from cells
    cross join (values ('sex'), ('age'), ('month'), ('area'), ('whole')) as dimensions (dimension)
    group by 1, 2, 3, 4, 5, 6, 7
)
select
    year, case when not national then province_id end as province_id, deck, case when by_event then event end as event,
    dimension, value_from, coalesce(value_to, value_from) as value_to,
    cast(sum(cards) as double precision) as cards, sum(odd_cells) as odd_cells, sum(doubled_cells) as doubled_cells
from parts
{{ for_province_and_all() }}
cross join (values (false), (true)) as events (by_event)
where (by_event or (deck <> 'PC' and dimension <> 'age')) and not (national and dimension = 'area')
group by 1, 2, 3, 4, 5, 6, 7
