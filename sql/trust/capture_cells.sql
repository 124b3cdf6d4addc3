-- One row is the distinct events of the dual areas of a province or All, by who found them, sex and reported age.
-- The age is the mother's for a birth. An open age group ends at `oldest_age`.
{{ config(key=["year", "province", "event", "found_by", "sex", "age_from", "age_to"]) }}
with cards as (
    select
        year,
        province,
        event,
        case when is_matched then 'both' else system end as found_by,
        coalesce(sex, 'unknown') as sex,
        case event when 'death' then age_from else mother_age_from end as age_from,
        coalesce(case event when 'death' then age_to else mother_age_to end, {{ oldest_age }}) as age_to,
        sum(count) as events
    from {{ ref("decks") }}
    where deck = 'AN' and systems = 'LR+CS' and count > 0
    group by 1, 2, 3, 4, 5, 6, 7
)
select
    year,
    {{ reported_province() }} as province,
    event,
    found_by,
    sex,
    age_from,
    age_to,
    cast(sum(events) as double precision) as events
from cards
{{ for_province_and_all() }}
group by 1, 2, 3, 4, 5, 6, 7
