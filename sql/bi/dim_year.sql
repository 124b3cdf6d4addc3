-- One row is a round, which is one calendar year.
select year, year = max(year) over () as is_latest, estimator, simulated
from rounds
