-- Two-list estimates from n1 = lr_events, n2 = cs_events and c = common_events, all double precision:
-- Petersen's, which is Chandrasekar and Deming's, and Chapman's, each with its capture standard error.
-- Every other column passes through, so that any table of counts can stand in for capture_counts.
-- @step
select
    capture_counts.*,
    lr_events * cs_events / nullif(common_events, 0) as petersen,
    sqrt(
        lr_events * cs_events * (lr_events - common_events) * (cs_events - common_events)
        / power(nullif(common_events, 0), 3)
    ) as petersen_se,
    (lr_events + 1) * (cs_events + 1) / (common_events + 1) - 1 as chapman,
    sqrt(
        (lr_events + 1) * (cs_events + 1) * (lr_events - common_events) * (cs_events - common_events)
        / (power(common_events + 1, 2) * (common_events + 2))
    ) as chapman_se
from capture_counts
