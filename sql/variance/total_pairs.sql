-- One row is a pair of totals whose covariance some figure needs.
-- The one with fewer partners comes first: a few deaths then look up their population, which is much quicker than
-- the population looking up every kind of death.
{{ config(key=["period", "total_id", "other_id"]) }}
with used as {{ read_twice }} (
    select distinct period, figure_id, total_id from {{ gradients() }}
),
pairs as (
    select distinct period, one.total_id, other.total_id as other_id
    from used as one
    join used as other using (period, figure_id)
    where one.total_id <> other.total_id
),
counted as (
    select
        *,
        count(*) over (partition by period, total_id) as partners,
        count(*) over (partition by period, other_id) as other_partners
    from pairs
)
select period, total_id, other_id
from counted
where (partners, total_id) <= (other_partners, other_id)
