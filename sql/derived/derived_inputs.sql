-- One row is a figure that a derived quantity, such as life expectancy, depends on, with the derivative by it.
-- The figure may be of a shorter period within the quantity's and, for a quantity of All, of a province.
-- `pgedb.services.derived` supplies them in the argument `derivatives`. Without it there are no rows.
{{ config(key=["period", "derived_id", "province", "figure_period", "figure_id", "figure_province"]) }}
with given as (
{% if var("derivatives") %}
    {{ var("derivatives") }}
{% else %}
    select
        first_year, last_year, 'All' as province, 0 as derived_id, 0.0 as derived_estimate, 'log' as derived_scale, 0.0 as derivative,
        first_year as figure_first_year, last_year as figure_last_year, 'All' as figure_province, series, basis, indicator, sex, age_group
    from {{ ref("figures") }}
    where false
{% endif %}
),
labels as (
    select
        period as figure_period, figure_id, sources_id, first_year as figure_first_year, last_year as figure_last_year,
        {{ category_columns() }}series, basis, indicator, sex, age_group
    from {{ ref("figures") }}
)
select
    period, derived_id, province, figure_period, figure_id, sources_id, figure_province, indicator,
    first_year, last_year, simulated, derived_estimate, derived_scale, derivative
from given
join labels using (figure_first_year, figure_last_year, {{ category_columns() }}series, basis, indicator, sex, age_group)
join {{ ref("periods") }} using (first_year, last_year)
where year = last_year
