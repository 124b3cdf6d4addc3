-- One row is an area's weighted total in one cell: z of docs/method.md#standard-errors. Empty cells have no row.
-- `ratio_id` marks a total that was raised by Z. `capture_cv` is sqrt(f) times the relative capture error of a
-- total that was raised by K.
{{ config(key=["year", "area_id", "cell_id"]) }}
with counted as (
    select
        year, area_id, cell_id, deck, event, tally,
        sum(sample_count) as sample_count,
        sum(case when early then weighted_count else 0 end) as early_count,
        sum(case when early then 0 else weighted_count end) as later_count
    from {{ ref("area_counts") }} as counts
    join {{ ref("cells") }} as cells using (year, {{ cell_columns() }})
    where {{ same_or_unknown("counts.age_from", "cells.age_from") }} and {{ same_or_unknown("counts.age_to", "cells.age_to") }}
    group by year, area_id, cell_id, deck, event, tally
),
factors as (
    select
        year, deck, area_id, event, factor, factor_before_extension,
        province_id, domain_id, deck_areas.base_factor, stands_for, deviation_scale, ratio_id,
        deck = 'AN' and source = 'derived' as is_from_matching,
        nullif(sqrt(sampled_share) * se / nullif(estimate, 0), 0) as capture_cv,
        -- A tally's cards share n1, n2 or K evenly.
        lr_events / greatest(matched + lr_only, 1) as lr_share,
        cs_events / greatest(matched + cs_only, 1) as cs_share,
        estimate / greatest(matched + lr_only + cs_only, 1) as cd_share
    from {{ ref("raising_factors") }}
    join {{ ref("deck_areas") }} as deck_areas using (year, deck, area_id)
    left join {{ ref("dual_system") }} using (year, area_id, event)
    left join {{ ref("single_system_ratios") }} using (year, area_id, event)
)
select
    year, area_id, cell_id, deck, event, province_id, domain_id, base_factor, stands_for, deviation_scale, sample_count,
    case tally
        when 'cards' then early_count * coalesce(factor_before_extension, factor) + later_count * factor
        else (early_count + later_count) * base_factor * case tally when 'LR' then lr_share when 'CS' then cs_share else cd_share end
    end as total,
    case when is_from_matching then ratio_id end as ratio_id,
    case when tally = 'CD' or (tally = 'cards' and is_from_matching) then capture_cv end as capture_cv
from counted
join factors using (year, deck, area_id, event)
