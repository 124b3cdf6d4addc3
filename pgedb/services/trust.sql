-- name: captures
select *
from ({capture_summary}) as summary
where province = ? and year between ? and ?
order by year, topic, figure, place, variant

-- name: stored_dependence
-- For a role that cannot compute them, the figures under one odds ratio, with the columns of `estimates`.
select *, 'CD' as series, 'all' as age_group, null as se, null as ci_low, null as ci_high
from dependence_sensitivity
where odds_ratio = {odds_ratio}
