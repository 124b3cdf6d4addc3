-- One row is a sample area in a round, with its place in that round's design.
-- In the round of an area's extension, `extension_growth` is p / p_before - 1 (Yusuf, paragraph 15); else 0.
{{ config(view=true, key=["year", "area_id"]) }}
select
    strata.year,
    strata.province,
    strata.domain,
    strata.stratum,
    sample_areas.area,
    sample_areas.name as area_name,
    sample_areas.type as area_type,
    sample_areas.systems,
    sample_areas.population as area_population,
    sample_areas.weight,
    strata.stratum_population,
    strata.domain_population,
    strata.domain_clusters,
    sample_areas.extended_on,
    coalesce(case when extended_on >= starts_on and extended_on < starts_on + interval '1 year'
        then sample_areas.population / sample_areas.population_before_extension - 1
    end, 0) as extension_growth,
    strata.simulated,
    strata.province_id,
    strata.domain_id,
    strata.stratum_id,
    sample_areas.area_id,
    sample_areas.district,
    strata.stratum_clusters,
    strata.starts_on,
    sample_areas.kept_set_id
from {{ ref("round_strata") }} as strata
join {{ source("sample_areas") }} on sample_areas.stratum_id = strata.stratum_id
