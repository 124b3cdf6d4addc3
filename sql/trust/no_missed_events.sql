-- The one row is an odds ratio of 0, under which no event escapes both systems.
-- @step
select cast(0 as double precision) as odds_ratio
