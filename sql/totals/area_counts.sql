-- One row is a number of cards or people in an area and deck, not yet weighted. The age is that at death, of the
-- mother, or of the person. Mothers under 15 count as 10-14, and those over 49 as 50-54.
-- `tally` is 'cards' for the deck's own. For completeness, each dual area adds the tallies 'LR', 'CS' and 'CD':
-- the events that the register found, that the survey found, and that either found.
{{ config(key=["year", "deck", "tally", "event", "row_id"]) }}
select
    year, deck, area_id, event, 'cards' as tally,
    coalesce(sex, 'unknown') as sex,
    case
        when event = 'death' then age_from
        when mother_age_from is not null then least(greatest(mother_age_from, 10), 50)
    end as age_from,
    case
        when event = 'death' then case when age_from is not null then coalesce(age_to, {{ oldest_age }}) end
        when mother_age_from is not null then greatest(least(coalesce(mother_age_to, 54), 54), 14)
    end as age_to,
    case when event <> 'birth' or parity is null then 'unknown' when parity >= 4 then '4+' else '1-3' end as parity_class,
    coalesce(residence, 'unstated') as residence,
    early,
    cast(count as double precision) as sample_count,
    card_id as row_id
from {{ ref("decks") }}
where count > 0 and (deck = 'AN' or systems = 'LR+CS' or systems = deck)

union all
select
    year, 'PC', area_id, 'population', 'cards',
    coalesce(sex, 'unknown'),
    age_from,
    case when age_from is not null then coalesce(age_to, {{ oldest_age }}) end,
    'unknown',
    coalesce(residence, 'unstated'),
    false,
    count,
    count_id
from {{ source("population_counts") }}
join {{ ref("round_areas") }} using (year, area_id)
where count > 0 and systems <> 'LR' and {{ in_chosen_years("year") }}

union all
select
    year, 'AN', area_id, event, tally, 'unknown', null, null, 'unknown', 'unstated', false,
    matched + case tally when 'LR' then lr_only when 'CS' then cs_only else lr_only + cs_only end,
    area_id
from {{ ref("capture_counts") }}
cross join (values ('LR'), ('CS'), ('CD')) as tallies (tally)
