{# The variance is taken of the figures, or of quantities derived from them. These two name the steps for either. #}
{% macro gradients() -%}
{{ ref("derived_gradients" if var("derivatives") else "figure_gradients") }}
{%- endmacro %}

{% macro cells_of_totals() -%}
{{ ref("derived_cells" if var("derivatives") else "total_cells") }}
{%- endmacro %}

{# Sums over the rows of a step by total: for each total with itself, and for each pair of `total_pairs`. The caller
   writes the sums in terms of two rows that agree in the columns `place`. A total needs no join to meet itself, which
   saves a third of the work. The join is a left one so that the planner cannot pair every total with every other. #}
{% macro sums_by_pair(step, place) -%}
select period, province, total_id, total_id as other_id,
{{ caller("one", "one") }}from {{ ref(step) }} as one
group by period, province, total_id
union all
select period, province, one.total_id, other_id,
{{ caller("one", "other") }}from (select * from {{ ref(step) }} join {{ ref("total_pairs") }} using (period, total_id)) as one
left join (
    select * from {{ ref(step) }} as totals
    join (select distinct period, other_id from {{ ref("total_pairs") }}) as others using (period)
    where total_id = other_id
) as other using (period, province, other_id, {{ place }})
group by period, province, one.total_id, other_id
{%- endmacro %}
