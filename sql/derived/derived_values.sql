-- One row is a derived quantity in a province or All. It has no value if a figure that it depends on has none.
-- It takes the place of `figure_values`.
{{ config(key=["period", "figure_id", "province"]) }}
select
    period, derived_id as figure_id, province, first_year, last_year, simulated,
    min(derived_scale) as interval_scale,
    case when count(value) = count(*) then min(derived_estimate) end as value,
    min(case when value is null then value_note end) as value_note,
    count(*) as inputs
from {{ ref("figure_values") }}
join {{ ref("derived_inputs") }} using (period, figure_id, province, first_year, last_year, simulated)
group by period, derived_id, province, first_year, last_year, simulated
