-- One row is a derived quantity in a province or All. It has no value if a figure that it depends on has none.
-- @step
select
    first_year,
    last_year,
    derived_id as figure_id,
    province,
    min(derived_scale) as interval_scale,
    case when count(estimate) = count(*) then min(derived_estimate) end as estimate,
    cast(null as double precision) as sample_events,
    min(case when estimate is null then value_note end) as value_note
from original_figure_values
join derived_inputs using (first_year, last_year, figure_id, province)
group by first_year, last_year, derived_id, province
