-- One row is a figure that a derived quantity, such as life expectancy, depends on, with the derivative by it.
-- `pgedb.services.derived` supplies them in the argument `derivatives`. Without it there are no rows.
{{ config(key=["period", "derived_id", "province", "figure_id"]) }}
select period, first_year, last_year, province, figure_id, derived_id, derived_estimate, derived_scale, derivative, simulated
from {{ ref("figures") }}
{% if var("derivatives") %}
join ({{ var("derivatives") }}) as given using (first_year, last_year, series, basis, indicator, sex, age_group)
{% else %}
cross join (values ('All', 0, 0.0, 'log', 0.0)) as given (province, derived_id, derived_estimate, derived_scale, derivative)
where false
{% endif %}
