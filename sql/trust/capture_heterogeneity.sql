-- One row is the sum of the K fitted within groups, against K fitted to all events at once. A `ratio` above 1 means that
-- both systems tend to miss the same groups, so that the ungrouped estimate is too low.
{{ config(view=true, key=["year", "province", "event", "grouped_by"]) }}
with summed as (
    select
        year,
        province,
        event,
        grouped_by,
        count(*) as group_count,
        sum(estimate) as estimate,
        sqrt(sum(se * se)) as se,
        case when count(estimate) = 0 then min(note)
            when bool_or(estimator = 'chapman') then 'A group has fewer than 7 matches, even after pooling.'
        end as note,
        simulated
    from {{ view("capture_groups") }}
    group by year, province, event, grouped_by, simulated
)
select
    year,
    province,
    event,
    grouped_by,
    group_count,
    estimate,
    se,
    estimate / max(case when grouped_by = 'none' then estimate end) over (partition by year, province, event) as ratio,
    note,
    simulated
from summed
