-- One row is an event type in a stratum, with its dual areas' adjusted counts summed, in rounds that pool them.
-- @step
select
    year,
    stratum_id,
    event,
    sum(matched) as matched,
    sum(lr_events) as lr_events,
    sum(cs_events) as cs_events,
    sum(common_events) as common_events
from capture_counts
group by year, stratum_id, event
having bool_and(estimator = 'pooled-by-stratum')
