-- The odds ratio of being listed by one system, given the other. The dual-system estimate assumes 1.
-- @step
select cast(1 as double precision) as odds_ratio
