-- One row is a test of a sex, or of a run of age groups or months, in a province or a round: for next to no cards or
-- people where the other parts lead one to expect them.
{{ config(key=finding_key) }}
-- A wide age group is shared evenly among the standard groups that it spans.
with filled as (
    select
        year, province_id, deck, event, dimension, part, is_young, people_share, sum(cards) as all_cards,
        max(case when dimension <> 'age' or deck = 'PC' then people_share when event = 'death' then death_rate else birth_rate end) as shape,
        coalesce(sum(cards / (1 + ceil((value_to - value_from) / 5.0))) filter (where part between value_from and value_to), 0) as cards,
        coalesce(sum(cards) filter (where value_from is null), 0) as unplaced
    from {{ ref("part_tallies") }}
    join {{ ref("usual_shapes") }} using (dimension)
    where event is not null or dimension = 'month'
    group by year, province_id, deck, event, dimension, part, is_young, people_share
),
exposed as (
    select
        *,
        -- Where the people of an age are missing too, a middling share of them stands in.
        shape * case when dimension = 'age' and deck <> 'PC' then coalesce(
            max(nullif(cards, 0)) filter (where deck = 'PC') over same_part,
            2.5 * people_share * max(all_cards) filter (where deck = 'PC') over same_part,
            0
        ) else 1 end as exposure,
        -- A few stray cards do not fill a month or a sex.
        cards <= case dimension when 'age' then 0 else avg(cards) over whole / 4 end as is_light
    from filled
    window
        same_part as (partition by year, province_id, dimension, part),
        whole as (partition by year, province_id, deck, event, dimension)
),
-- Light parts that follow one another have the same number of others before them.
numbered as (
    select
        *,
        count(*) filter (where not is_light) over (whole order by part) as run,
        count(*) filter (where not is_light) over whole as filled_parts,
        sum(cards) filter (where not is_light and exposure > 0) over whole as other_cards,
        sum(exposure) filter (where not is_light) over whole as other_exposure,
        count(*) filter (where part = 0) over (partition by year, deck, event, dimension) as places
    from exposed
    window whole as (partition by year, province_id, deck, event, dimension)
),
-- Seasons, migration and local patterns can make any part light, so only 70% of the guide's number is expected.
runs as (
    select
        year, province_id, deck, event, dimension, is_light, filled_parts, all_cards, unplaced, other_cards, places,
        min(part) as part_from, max(part) as part_to, count(*) as parts, sum(cards) as cards,
        0.7 * other_cards / other_exposure
            * sum(exposure * case when is_young and deck <> 'PC' then least(other_cards / other_exposure, 1) else 1 end) as expected
    from numbered
    where all_cards > unplaced
    group by year, province_id, deck, event, dimension, is_light, filled_parts, all_cards, unplaced, other_cards, other_exposure, places,
        case when is_light then run end
),
-- A round may record one sex, or count people of some ages only, by design.
contents as (
    select
        year, event,
        bool_or(has_males) and bool_or(has_females) as has_both_sexes,
        bool_and(bool_and(has_all_ages)) over (partition by year) as has_all_ages
    from {{ ref("round_contents") }}
    group by year, event
),
-- Undated cards, and those that the survey is known to have lost, may belong in a light month.
gaps as (
    select year, 'CS' as deck, 'month' as dimension, sum(gap) / cast(nullif(sum(survey_cards), 0) as double precision) as lost_share
    from {{ ref("card_counts") }}
    group by year
),
tested as (
    select
        runs.*,
        case when is_light and expected > 2 * (cards + unplaced + coalesce(lost_share, 0) * all_cards)
            then {{ count_evidence("cards", "expected", "(1 / other_cards + case when dimension = 'age' or deck = 'PC' then 0.06 else 0.01 end)") | indent(12) }}
            else 0
        end as evidence
    from runs
    left join contents using (year, event)
    -- One date on every card stands for the year.
    left join (
        select year, min(event_date) < max(event_date) as has_dates from {{ source("event_cards") }} where {{ in_chosen_years("year") }} group by year
    ) as dated using (year)
    left join gaps using (year, deck, dimension)
    where case
        when dimension = 'sex' then has_both_sexes
        when dimension = 'month' then has_dates
        when deck = 'PC' then has_all_ages
        -- One age group on every card stands for all ages, unless it is that of infants.
        else filled_parts > 1 or part_from = 1
    end
)
{# Ages or dates may be nominal, as where "65" stands for 65 and over. Only gaps that this cannot explain are certain. #}
{% set is_certain %}
evidence > {{ certainty }} and cards < expected / 20 and case dimension
    when 'sex' then true
    when 'month' then parts >= 3 and filled_parts >= 3 and (filled_parts > 4 or parts + filled_parts = 12)
    else deck = 'PC' and ((part_from = 0 and part_to >= 1) or (part_from <= 60 and part_to = 85))
end
{% endset %}
select {{ test(
    "case when dimension = 'sex' then 'missing_sex' when dimension = 'age' then 'missing_ages'
        when deck = 'LR' then 'silent_register' else 'silent_survey' end",
    "evidence > " ~ evidence_needed("places * case dimension when 'sex' then 1 else 2 end"),
    effect="case when " ~ is_certain ~ " then 'no estimate' else 'remark' end",
    dimension="dimension", part_from="part_from", part_to="part_to",
    count="parts", denominator="case dimension when 'month' then 12 else all_cards end",
) }}
from tested
