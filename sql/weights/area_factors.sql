-- One row is a row of `raising_factors`, with all else that the totals and variances need of that area.
-- For completeness, the cards that the register found share n1 evenly, the survey's share n2, and all share K: those
-- are the three factors named for a series. `ratio_id` marks a factor that holds Z. `capture_cv` is sqrt(f) times
-- the relative capture error of K.
{{ config(key=["year", "deck", "area_id", "event"]) }}
select
    year, deck, area_id, event, areas.province, province_id, domain_id, areas.base_factor, stands_for, deviation_scale,
    factor, factor_before_extension,
    areas.base_factor * lr_events / greatest(matched + lr_only, 1) as lr_factor,
    areas.base_factor * cs_events / greatest(matched + cs_only, 1) as cs_factor,
    areas.base_factor * estimate / greatest(matched + lr_only + cs_only, 1) as cd_factor,
    deck = 'AN' and source = 'derived' as is_from_matching,
    case when deck = 'AN' and source = 'derived' then ratio_id end as ratio_id,
    nullif(sqrt(sampled_share) * se / nullif(estimate, 0), 0) as capture_cv
    {% if var("by") %}
    , area_profile{% for name in card_columns %}, by_{{ name }}{% endfor %}

    {% endif %}
from {{ ref("raising_factors") }}
join {{ ref("deck_areas") }} as areas using (year, deck, area_id)
left join {{ ref("dual_system") }} using (year, area_id, event)
left join {{ ref("single_system_ratios") }} using (year, area_id, event)
{% if var("by") %}
left join {{ ref("area_profiles") }} using (year, area_id)
{% endif %}
