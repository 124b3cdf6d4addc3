-- One row is a test that a deck's factors raise a province's areas to about as many people as the population's factors
-- do, or else those of the other decks. It is made only in a round with given factors.
{{ config(key=finding_key) }}
with scales as (
    select
        year, province_id, deck, event,
        -- An area with no cards needs no factor, so the others stand in for it.
        sum(case source when 'given' then factor else base_factor end * size) filter (where is_used)
            * sum(size) / sum(size) filter (where is_used) as scale,
        -- The most that a deck's adjustments for extensions, gaps and missed events commonly add.
        case deck when 'AN' then 4 when 'CS' then 1.5 when 'LR' then 1.2 else 1 end as most_added
    from (
        select year, province_id, deck, event, source, factor, factors.base_factor, coalesce(area_population, size) as size,
            coalesce(distinct_cards, people) > 0 as is_used
        from {{ ref("raising_factors") }} as factors
        join {{ ref("area_sizes") }} using (year, area_id)
        left join {{ ref("card_counts") }} using (year, area_id, event)
        join (select distinct year from {{ source("given_raising_factors") }}) as with_given_factors using (year)
    ) as used
    group by year, province_id, deck, event
),
compared as (
    select
        *,
        coalesce(max(scale) filter (where deck = 'PC') over same_province, max(scale / most_added) over same_province) as usual,
        min(scale) filter (where deck in ('LR', 'CS')) over same_province as least_of_systems
    from scales
    window same_province as (partition by year, province_id)
)
select {{ test(
    "'factors_out_of_step'",
    "scale not between 0.8 * usual and 1.25 * most_added * usual",
    effect="case when deck = 'AN' and scale < least_of_systems / 2 then 'no estimate' else 'remark' end",
    detail="concat('deck ', deck, ' are far ', case when scale < usual then 'below' else 'above' end)",
) }}
from compared
