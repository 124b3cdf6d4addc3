-- One row is a derived quantity in a province or All. It has no value if a figure that it depends on has none.
-- It takes the place of `figure_values`.
{{ config(key=["period", "figure_id", "province"]) }}
select
    inputs.period, derived_id as figure_id, derived_id as sources_id, inputs.province,
    inputs.first_year, inputs.last_year, inputs.simulated,
    min(derived_scale) as interval_scale,
    case when count(value) = count(*) then min(derived_estimate) end as value,
    coalesce(min(case when value is null then value_note end), min(areas_note)) as value_note,
    bool_or(is_ratio_of_one_area) or bool_and(is_in_one_area) as is_ratio_of_one_area,
    count(*) as inputs
from {{ ref("derived_inputs") }} as inputs
join {{ ref("figure_values") }} as figures
    on figures.period = figure_period and figures.figure_id = inputs.figure_id and figures.province = figure_province
group by inputs.period, derived_id, inputs.province, inputs.first_year, inputs.last_year, inputs.simulated
