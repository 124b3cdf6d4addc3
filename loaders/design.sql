-- name: assume_areas
insert into staged_areas by name
select 0 as part, row, false as flawed, area, ? as province, '1' as stratum, 'LR+CS' as systems, 1 as weight
from assumed_areas;
