-- One row is a note that is judged on a whole period, in a province or All, and so is no finding of one round.
{{ config(key=["period", "province", "deck", "event", "use_of_deck", "note"]) }}
-- With few events an area the plain K runs high, and no standard error shows it.
with two_estimators as (
    select
        period, event, {{ reported_province() }} as province,
        sum(base_factor * coalesce(petersen, chapman)) / nullif(sum(base_factor * chapman), 0) - 1 as excess
    from {{ by_period("dual_system") }}
    join {{ by_period("deck_areas") }} using (period, year, province, area_id)
    {{ for_province_and_all() }}
    where deck = 'AN'
    group by period, event, {{ reported_province() }}
)
select
    period, province, 'AN' as deck, event, 'any' as use_of_deck, 'remark' as effect,
    concat('Few matches an area: the plain estimate of ', event, 's is ', cast(100 * excess as decimal(12, 1)), '% above Chapman''s.') as note
from two_estimators
where excess > 0.01

union all
select
    period, {{ reported_province() }}, 'AN', event, 'by kind', 'remark',
    'Nearly every area was taken, so this interval may be too narrow: give the round the setting `capture_by_kind`.'
from {{ by_period("deck_areas") }}
join {{ by_period("card_counts") }} using (period, year, province, area_id)
{{ for_province_and_all() }}
where deck = 'AN' and capture_by_kind is not true
group by period, {{ reported_province() }}, event
having min(sampled_share) >= 0.8

union all
select period, province, deck, event, use_of_deck, effect, note from {{ ref("age_notes") }}
{% if var("ages") %}

union all
select period, province, deck, event, concat(basis, ' by age'), 'remark', 'Some age groups that were asked for are joined, as the round records wider ones.'
from (
    select period, deck, event from {{ ref("age_cuts") }}
    group by period, deck, event
    having count(*) filter (where age in {{ var("ages") | literal }}) < {{ var("ages") | length }}
) as joined
join (select distinct period, {{ reported_province() }} as province from {{ by_period("round_strata") }} {{ for_province_and_all() }}) as provinces using (period)
cross join (values ('de facto'), ('de jure')) as bases (basis)
{% endif %}
