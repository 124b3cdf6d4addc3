-- One row is an indicator of growth between two rounds.
-- @step
select * from original_indicators where indicator in ('population_growth_ratio', 'population_growth_rate')
