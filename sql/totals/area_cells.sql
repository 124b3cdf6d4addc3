-- One row is an area's weighted total in one cell: z of docs/method.md#standard-errors. Empty cells have no row.
{{ config(key=["year", "area_id", "cell_id"]) }}
with counted as (
    select year, area_id, cell_id, deck, event, tally, early, sum(sample_count) as sample_count
    from {{ ref("area_counts") }} as counts
    join {{ ref("cells") }} as cells using (year, {{ cell_columns() }})
    where {{ same_or_unknown("counts.age_from", "cells.age_from") }} and {{ same_or_unknown("counts.age_to", "cells.age_to") }}
    group by year, area_id, cell_id, deck, event, tally, early
),
factors as (
    select
        year, deck, area_id, event, factor, factor_before_extension, lr_events, cs_events, estimate,
        province_id, domain_id, deck_areas.base_factor, stands_for, deviation_scale
    from {{ ref("raising_factors") }}
    join {{ ref("deck_areas") }} as deck_areas using (year, deck, area_id)
    left join {{ ref("dual_system") }} using (year, area_id, event)
)
select
    year, area_id, cell_id, deck, province_id, domain_id, base_factor, stands_for, deviation_scale,
    sum(sample_count) as sample_count,
    sum(case tally
        when 'cards' then sample_count * {{ raising_factor() }}
        when 'LR' then base_factor * lr_events
        when 'CS' then base_factor * cs_events
        when 'CD' then base_factor * estimate
    end) as total
from counted
join factors using (year, deck, area_id, event)
group by year, area_id, cell_id, deck, province_id, domain_id, base_factor, stands_for, deviation_scale
