-- One row is a group of events with its own two-list counts, under one way of grouping them.
-- A matched pair has two chances to state an age, so unknown ages would make a biased group of their own: they are
-- spread like the known ages of the same sex and found by the same systems.
-- Groups with fewer than 7 matches are pooled, within each sex where the grouping is by sex and age.
{{ config(key=["year", "province", "event", "grouped_by", "sex", "age_group"]) }}
with aged as (
    select
        cells.*,
        age_group,
        group_from,
        sum(events) over same_class as class_events,
        sum(events) filter (where age_group is not null) over same_class as class_aged
    from {{ ref("capture_cells") }} as cells
    left join {{ ref("capture_age_groups") }} as ages
        on ages.year = cells.year and ages.event = cells.event and age_from >= group_from and age_to <= group_to
    window same_class as (partition by cells.year, province, cells.event, found_by, sex)
),
placed as (
    select
        year, province, event, grouped_by, found_by,
        case when by_sex then sex else 'both' end as sex,
        case when by_age then coalesce(age_group, 'unknown') else 'all' end as age_group,
        case when by_age then group_from end as group_from,
        case
            when not by_age or class_aged is null then events
            when age_group is not null then events * class_events / class_aged
            else 0
        end as events,
        by_age and age_group is null and class_aged is not null as is_spread
    from aged
    cross join (
        values ('none', false, false), ('sex', true, false), ('age', false, true), ('sex and age', true, true)
    ) as groupings (grouped_by, by_sex, by_age)
),
counted as (
    select
        year, province, event, grouped_by, sex, age_group, group_from,
        sum(case when found_by = 'both' then events else 0 end) as matched,
        sum(case when found_by = 'LR' then events else 0 end) as lr_only,
        sum(case when found_by = 'CS' then events else 0 end) as cs_only
    from placed
    where not is_spread
    group by year, province, event, grouped_by, sex, age_group, group_from
),
-- Rounded, so that spreading cannot leave a count of 7 a hair under it on one engine only.
graded as (
    select counted.*, round(cast(matched as numeric(30, 9)), 6) < 7 as sparse from counted
),
pooled as (
    select
        year, province, event, grouped_by, sparse,
        case when sparse and grouped_by = 'sex' then null else sex end as sex_key,
        case when not sparse then age_group end as age_key,
        case when min(sex) = max(sex) then min(sex) else string_agg(sex, ', ' order by sex) end as sex,
        case
            when min(age_group) = max(age_group) then min(age_group)
            else string_agg(age_group, ', ' order by group_from nulls last)
        end as age_group,
        min(group_from) as age_from,
        count(*) as cells,
        sum(matched) as matched,
        sum(lr_only) as lr_only,
        sum(cs_only) as cs_only
    from graded
    group by 1, 2, 3, 4, 5, 6, 7
)
select
    pooled.*,
    matched + lr_only as lr_events,
    matched + cs_only as cs_events,
    matched as common_events,
    round(cast(matched as numeric(30, 9)), 6) < 7 as few_matches
from pooled
