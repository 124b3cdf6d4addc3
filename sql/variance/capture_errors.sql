-- One row is an independent part of a total's capture error in a dual area (docs/method.md#finite-populations).
-- The finite population correction removes the share f of the variance, though capture error does not shrink as more
-- areas are taken. These rows put it back. Part 0 is the error of K, which all of the area's cards share. With the
-- setting `capture_by_kind`, each cell is a part too, numbered by its `cell_id`: the missed events that are of its kind.
{{ config(key=["period", "total_id", "year", "area_id", "part"]) }}
with captured as (
    select period, year, province, area_id, event, cell_id, sample_count, total, capture_cv
    from {{ ref("area_cells") }}
    where capture_cv is not null
),
missed as (
    select
        period, year, area_id, event, distinct_cards as cards,
        sampled_share * greatest(1 - distinct_cards / nullif(estimate, 0), 0) as missed_share
    from {{ by_period("card_counts") }}
    join {{ by_period("dual_system") }} using (period, year, area_id, event)
    join {{ by_period("deck_areas") }} using (period, year, area_id)
    where capture_by_kind and deck = 'AN' and distinct_cards > 0
),
-- The cells' parts already hold some of the error of K, so part 0 keeps only the rest.
parts as (
    select
        period, year, province, area_id, event, cell_id, case when by_kind then cell_id else 0 end as part,
        total * sqrt(case
            when by_kind then missed_share / sample_count
            else greatest(capture_cv * capture_cv - coalesce(missed_share / cards, 0), 0)
        end) as error
    from captured
    left join missed using (period, year, area_id, event)
    cross join (values (false), (true)) as kinds (by_kind)
    where not by_kind or (missed_share > 0 and sample_count > 0)
)
select period, province, total_id, year, area_id, event, part, sum(error * weight) as error
from {{ cells_of_totals() }}
join parts using (period, year, province, cell_id)
group by period, province, total_id, year, area_id, event, part
