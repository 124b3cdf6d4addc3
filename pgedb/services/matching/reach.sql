-- name: areas
-- One row is an area of the round's design.
select area, systems, sample_areas.stratum_id, district
from sample_areas
join strata on strata.stratum_id = sample_areas.stratum_id
join rounds on rounds.design_id = strata.design_id
where rounds.year = ?;
