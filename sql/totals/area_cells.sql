-- One row is an area's weighted total z in one cell. Empty cells have no row.
-- `tally` is 'all' for the deck's own cards or people. For completeness, dual areas add their adjusted
-- counts n1, n2 and K as 'LR', 'CS' and 'CD'.
-- @step
-- @by year
with counted as (
    select
        counts.year,
        counts.deck,
        counts.area_id,
        counts.event,
        counts.sex,
        band_from,
        band_to,
        counts.parity_4_plus,
        counts.residence,
        counts.early,
        sum(sample_count) as sample_count
    from area_counts as counts
    -- Every age has a band. Before an inner join, DuckDB would also sum by single ages, for nothing.
    left join age_bands
        on age_bands.year = counts.year and age_bands.age_from = counts.age_from and age_bands.age_to = counts.age_to
    group by counts.year, counts.deck, counts.area_id, counts.event, counts.sex, band_from, band_to,
        counts.parity_4_plus, counts.residence, counts.early
),
weighted as (
    select
        counted.year,
        counted.deck,
        counted.area_id,
        counted.event,
        'all' as tally,
        sex,
        band_from,
        band_to,
        parity_4_plus,
        residence,
        sample_count,
        sample_count * coalesce(case when early then factor_before_extension end, factor) as total
    from counted
    join raising_factors as factors
        on factors.year = counted.year and factors.deck = counted.deck and factors.area_id = counted.area_id
        and factors.event = counted.event

    union all
    select
        dual.year, deck, dual.area_id, event, tally, null, -1, -1, null, null,
        matched + case tally when 'LR' then lr_only when 'CS' then cs_only else lr_only + cs_only end,
        base_factor * case tally when 'LR' then lr_events when 'CS' then cs_events else estimate end
    from dual_system as dual
    join deck_areas on deck_areas.year = dual.year and deck_areas.area_id = dual.area_id and deck = 'AN'
    cross join (values ('LR'), ('CS'), ('CD')) as tallies (tally)
)
select
    weighted.*,
    province_id,
    domain_id,
    base_factor,
    stands_for,
    deviation_scale,
    -- One number for the cell's attributes, as joins on it run several times faster than on them.
    cast((band_from + 1) * 1001 + band_to + 1 as bigint) * 1000000
        + case weighted.deck when 'PC' then 0 when 'LR' then 100000 when 'CS' then 200000 else 300000 end
        + case event when 'death' then 10000 else 0 end
        + case tally when 'all' then 0 when 'LR' then 1000 when 'CS' then 2000 else 3000 end
        + case sex when 'male' then 100 when 'female' then 200 else 0 end
        + case parity_4_plus when true then 10 when false then 20 else 0 end
        + case residence when 'resident' then 1 when 'visitor' then 2 when 'absent' then 3 else 0 end as cell_id
from weighted
join deck_areas
    on deck_areas.year = weighted.year and deck_areas.deck = weighted.deck and deck_areas.area_id = weighted.area_id
