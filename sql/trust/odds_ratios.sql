-- One row is a dependence between the systems that `dependence_sensitivity` tries.
-- @step
select cast(odds_ratio as double precision) as odds_ratio
from (values (0.5), (1), (1.5), (2), (3)) as tried (odds_ratio)
