-- One row is a test that an area's cards of one event type are there in both systems, and can be raised in a deck.
{{ config(key=finding_key) }}
with checks (check_name, deck, effect) as (
    values
    ('never_matched', 'AN', 'no estimate'),
    ('area_never_matched', 'AN', 'no estimate'),
    ('no_dual_area', 'AN', 'no estimate'),
    ('system_without_cards', 'LR', 'remark'),
    ('system_without_cards', 'CS', 'remark'),
    ('one_dual_area', 'AN', 'remark'),
    ('no_matches', 'AN', 'remark'),
    ('gap_without_cards', 'AN', 'remark'),
    ('gap_without_cards', 'CS', 'remark'),
    ('undated_in_extension', 'AN', 'remark'),
    ('undated_in_extension', 'LR', 'remark')
),
areas as (
    select
        *,
        sum(matched + lr_only) over same_area as lr_cards,
        sum(survey_cards) over same_area as cs_cards,
        sum(matched + distinct_cards) filter (where systems = 'LR+CS') over same_round as dual_cards,
        -- A whole area or round is tested on one of its rows.
        event = min(event) filter (where both_systems_recorded) over same_round as is_first_event,
        area_id = min(area_id) over same_round as is_first_area
    from {{ ref("card_counts") }}
    where event_recorded
    window same_area as (partition by year, area_id), same_round as (partition by year)
)
{% set failed %}
case check_name
    when 'never_matched' then round_unmatched
    when 'area_never_matched' then never_matched and not round_unmatched
    when 'no_dual_area' then factor is null and not never_matched and systems <> 'LR+CS' and donors is null
    when 'system_without_cards' then case deck when 'LR' then lr_cards else cs_cards end = 0 and lr_cards + cs_cards >= 15
    when 'one_dual_area' then donors = 1 and factor is not null and source = 'derived' and distinct_cards > 0
    when 'no_matches' then estimator_used = 'chapman' and matched = 0 and distinct_cards > 0 and not never_matched and source = 'derived'
    when 'gap_without_cards' then gap > 0 and case deck
        when 'AN' then systems = 'LR+CS' and distinct_cards = 0 else systems <> 'LR' and survey_cards = 0
    end
    else extension_growth <> 0 and undated_lr_cards > 0
end
{% endset %}
{% set cards %}
case check_name when 'never_matched' then dual_cards when 'system_without_cards' then lr_cards + cs_cards else matched + distinct_cards end
{% endset %}
select {{ test(
    "check_name", failed, effect="effect",
    province_id="case when check_name <> 'never_matched' then province_id end",
    area_id="case when check_name <> 'never_matched' then area_id end",
    event="case when check_name not in ('never_matched', 'system_without_cards') then event end",
    count="case check_name when 'system_without_cards' then 0 else " ~ cards ~ " end",
    denominator=cards,
) }}
from areas
join (select year, area_id, province_id from {{ ref("round_areas") }}) as places using (year, area_id)
join (select year, area_id, event, factor, source from {{ ref("raising_factors") }} where deck = 'AN') as factors
    using (year, area_id, event)
left join (select year, area_id, event, estimator as estimator_used from {{ ref("dual_system") }}) as dual
    using (year, area_id, event)
left join {{ ref("single_system_ratios") }} using (year, area_id, event)
cross join checks
where case check_name
    when 'system_without_cards' then systems = 'LR+CS' and is_first_event
    when 'never_matched' then is_first_area and is_first_event
    when 'area_never_matched' then systems = 'LR+CS' and both_systems_recorded
    else true
end
