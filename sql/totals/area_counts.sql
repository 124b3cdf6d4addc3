-- One row is a number of cards or people in an area and deck, and their `total`: that number raised by their own
-- sample weights and the area's factor. The age is that at death, of the mother, or of the person. Mothers under 15
-- count as 10-14, and those over 49 as 50-54. `detail` is what else an indicator may ask: a birth's parity, an
-- infant's age in days, or whether a death was maternal.
-- `tally` is 'cards' for the deck's own. For completeness, the events of dual areas are tallied again: as 'LR' if
-- the register found them, as 'CS' if the survey did, and all of them as 'CD'.
{{ config(key=["year", "deck", "tally", "event", "row_id"], recomputed=true) }}
with cards as {{ read_twice }} (
    select
        year, deck, province, province_id, area_id, event, card_id, systems, system, is_matched,
        coalesce(sex, 'unknown') as sex,
        case
            when event = 'death' then age_from
            when mother_age_from is not null then least(greatest(mother_age_from, 10), 50)
        end as age_from,
        case
            when event = 'death' then case when age_from is not null then coalesce(age_to, {{ oldest_age }}) end
            when mother_age_from is not null then greatest(least(coalesce(mother_age_to, 54), 54), 14)
        end as age_to,
        case
            when event = 'birth' then case when parity >= 4 then 'parity 4+' when parity < 4 then 'parity 1-3' else 'none' end
            when event = 'stillbirth' then 'none'
            when maternal then 'maternal'
            when age_to = 0 and age_days_from >= 28 then '28+ days'
            when age_to = 0 and age_days_to <= 6 then '0-6 days'
            when age_to = 0 and age_days_to <= 27 then case when age_days_from >= 7 then '7-27 days' else '0-27 days' end
            when not maternal then 'not maternal'
            else 'none'
        end as detail,
        coalesce(residence, 'unstated') as residence,
        {% if var("by") %}
        -- For breakdowns: what a card says in the columns that are asked for, and 0 or '' in the others.
        area_profile,
        coalesce(own.kept_profile, 0) as kept_profile,
        coalesce(partner.kept_profile, 0) as partner_profile,
        {% for name, value in card_columns.items() if may_be_asked(name) %}
        coalesce(case when by_{{ name }} then cast({{ value }} as text) end, '') as card_{{ name }},
        {% endfor %}
        {% endif %}
        cast(count as double precision) as sample_count,
        count * coalesce(sample_weight, 1) as weighted_count,
        coalesce(case when early then factor_before_extension end, factor) as factor, lr_factor, cs_factor, cd_factor
    from {{ ref("decks") }} as decks
    join {{ ref("area_factors") }} using (year, deck, province, area_id, event)
    {% if var("by") %}
    left join {{ ref("kept_profiles") }} as own on own.kept_set_id = decks.kept_set_id
    left join {{ ref("kept_profiles") }} as partner on partner.kept_set_id = decks.partner_kept_set_id
    {% endif %}
    where count > 0
)
{% set blanks %}{% for name in card_columns if may_be_asked(name) %} '',{% endfor %}{% endset %}
select
    year, deck, province, province_id, area_id, event, 'cards' as tally, sex, age_from, age_to, detail, residence{{ profile_columns() }},
    sample_count, weighted_count * factor as total, card_id as row_id
from cards

union all
select
    year, deck, province, province_id, area_id, event, tally, sex, age_from, age_to, 'none', residence{{ profile_columns() }},
    sample_count, weighted_count * case tally when 'LR' then lr_factor when 'CS' then cs_factor else cd_factor end, card_id
from cards
cross join (values ('LR'), ('CS'), ('CD')) as tallies (tally)
where deck = 'AN' and systems = 'LR+CS' and (tally = 'CD' or is_matched or system = tally)

union all
select
    year, deck, province, province_id, area_id, event, 'cards', coalesce(sex, 'unknown'),
    age_from, case when age_from is not null then coalesce(age_to, {{ oldest_age }}) end, 'none', coalesce(residence, 'unstated'),
    {% if var("by") %}
    area_profile, coalesce(kept_profile, 0), 0,{{ blanks }}
    {% endif %}
    count, coalesce(weighted_count, count) * factor, count_id
from {{ source("population_counts") }}
join {{ ref("area_factors") }} using (year, area_id)
{% if var("by") %}
left join {{ ref("kept_profiles") }} as own on own.kept_set_id = population_counts.kept_set_id
{% endif %}
where count > 0 and deck = 'PC' and {{ in_chosen_years("year") }}

union all
-- A survey gap adds to n2 and K even in an area with no card that could carry it.
select
    year, deck, province, province_id, area_id, event, tally, 'unknown', null, null, 'none', 'unstated',
    {% if var("by") %}
    area_profile, 0, 0,{{ blanks }}
    {% endif %}
    0, case tally when 'CS' then cs_factor else cd_factor end, -area_id
from {{ ref("capture_counts") }}
join {{ ref("area_factors") }} using (year, province, area_id, event)
cross join (values ('CS'), ('CD')) as tallies (tally)
where deck = 'AN' and gap > 0 and case tally when 'CS' then matched + cs_only else distinct_cards end = 0
