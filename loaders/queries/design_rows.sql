-- The rows of a new design, each query named after its table. Their ids count on from `first_ids`.

-- name: provinces
select distinct province_id + province_number as province_id, design_id + 1 as design_id, province
from new_strata, first_ids
order by 1;

-- name: domains
select distinct domain_id + domain_number as domain_id, province_id + province_number as province_id, domain
from new_strata, first_ids
order by 1;

-- name: strata
select stratum_id + number as stratum_id, domain_id + domain_number as domain_id, stratum, name, population, clusters
from new_strata, first_ids
order by 1;

-- name: sample_areas
select area_id + number as area_id, stratum_id + stratum_number as stratum_id, new_areas.* exclude (number, stratum_number)
from new_areas, first_ids
order by 1;
