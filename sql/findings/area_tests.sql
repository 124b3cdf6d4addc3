-- One row is a test of an area that needs no allowance for chance: that it has its people, that they are about as
-- many as the design says, and that its weight is in line with the others and with its stratum's population.
{{ config(key=finding_key) }}
with logged as (
    -- A place that was taken whole has a weight near 1 by design, whatever the others have.
    select *, case when base_factor not between 0.99 and 2 then ln(base_factor) end as log_weight, weighted_people / area_population as coverage
    from {{ ref("area_sizes") }}
),
compared as (
    select
        *,
        count(*) over same_round as round_areas,
        count(people) over same_province as counted_areas,
        area_id = min(area_id) filter (where systems <> 'LR') over same_province as is_first_survey_area,
        avg(coverage) over same_round as round_coverage,
        avg(coverage) over same_province as province_coverage,
        count(*) over same_province as province_areas,
        sum(base_factor * size) over same_province as stands_for,
        log_weight - (sum(log_weight) over same_round - sum(log_weight) over same_stratum)
            / nullif(count(log_weight) over same_round - count(log_weight) over same_stratum, 0) as above_other_strata,
        ln(base_factor) - (sum(ln(base_factor)) over same_stratum - ln(base_factor))
            / nullif(count(*) over same_stratum - 1, 0) as above_stratum,
        avg(weight * area_population) over same_stratum * count(*) over same_stratum / stratum_population as raised_to_stratum,
        count(*) over same_stratum >= stratum_clusters as is_taken_whole
    from logged
    window same_round as (partition by year), same_province as (partition by year, province_id), same_stratum as (partition by year, stratum_id)
)
{% set failed %}
case check_name
    when 'area_without_population' then people is null
    when 'province_without_population' then counted_areas = 0
    when 'population_against_design' then coverage not between 0.6 and 1.6
    when 'odd_weight' then abs(above_other_strata) > ln(200) or above_stratum > ln(50) or (above_stratum < -ln(200) and log_weight is not null)
    else raised_to_stratum not between 0.2 and 5 or (is_taken_whole and base_factor > 5)
end
{% endset %}
{# Where all areas are off the design alike, as when households are subsampled, the rates are sound. #}
{% set effect %}
case
    when check_name = 'province_without_population' then 'no estimate'
    when check_name <> 'population_against_design'
        or coverage / province_coverage not between 0.7 and 1.4 or coverage / round_coverage not between 0.4 and 2.5 then 'remark'
end
{% endset %}
select {{ test(
    "check_name", failed, effect=effect, area_id="case when check_name <> 'province_without_population' then area_id end",
    detail="case when coalesce(above_other_strata, 0) + coalesce(above_stratum, 0) > 0 then 'above' else 'below' end",
    count="case check_name when 'population_against_design' then weighted_people else 1 end",
    denominator="case check_name when 'population_against_design' then area_population else round_areas end",
    share="case check_name when 'population_against_design' then greatest(base_factor * size / stands_for, 1.0 / province_areas) else 1 end",
) }}
from compared
cross join (values
    ('area_without_population', 'PC', 'population'), ('province_without_population', 'PC', 'population'),
    ('population_against_design', 'PC', 'population'), ('odd_weight', null, null), ('weights_against_design', null, null)
) as checks (check_name, deck, event)
where case check_name
    when 'area_without_population' then round_has_people and systems <> 'LR'
    when 'province_without_population' then round_has_people and is_first_survey_area
    when 'population_against_design' then coverage is not null and counts_everybody
    else true
end
