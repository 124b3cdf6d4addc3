-- One row is a sample area in a round, with its place in that round's design.
-- In the year of an area's extension, `extension_growth` is p / p_before - 1 (Yusuf, paragraph 15); else 0.
-- @by year
select
    round_strata.year,
    round_strata.province,
    round_strata.domain,
    round_strata.stratum,
    sample_areas.area,
    sample_areas.name as area_name,
    sample_areas.type as area_type,
    sample_areas.systems,
    sample_areas.population as area_population,
    sample_areas.weight,
    round_strata.stratum_population,
    round_strata.domain_population,
    round_strata.domain_clusters,
    sample_areas.extended_on,
    coalesce(case when extract(year from sample_areas.extended_on) = round_strata.year
        then sample_areas.population / sample_areas.population_before_extension - 1
    end, 0) as extension_growth,
    round_strata.simulated,
    round_strata.province_id,
    round_strata.domain_id,
    round_strata.stratum_id,
    sample_areas.area_id
from round_strata
join sample_areas on sample_areas.stratum_id = round_strata.stratum_id
