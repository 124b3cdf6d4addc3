-- name: areas
-- One row is an area of the round's design.
select area, sample_areas.systems, sample_areas.stratum_id, district
from sample_areas
join strata on strata.stratum_id = sample_areas.stratum_id
join domains on domains.domain_id = strata.domain_id
join provinces on provinces.province_id = domains.province_id
join rounds on rounds.design_id = provinces.design_id
where rounds.year = ?;
