-- One row is the covariance in a province of a total with itself, or of a numerator with its denominator: the sum over
-- the units of the product of their deviations, and their shared capture error. `from_ratios` is the part due to Z alone.
-- Most units have no part in a rare total, so (total - expected) (total - expected) is multiplied out, and only the
-- units with a part are visited. That subtracts large sums. `size` is how large, so that lost digits can be noticed.
{{ config(key=["period", "province", "total_id", "other_id"]) }}
{# The caller writes its sums in terms of two rows of `step` that agree in the columns `place`. A total needs no join to
   meet itself. The join is a left one so that the planner cannot pair every total with every other. #}
{% macro sums_by_pair(step, place) -%}
select period, province, total_id, total_id as other_id, {{ caller("one", "one") | trim }}
from {{ ref(step) }} as one
group by period, province, total_id
union all
select period, province, one.total_id, other_id, {{ caller("one", "other") | trim }}
from (select * from {{ ref(step) }} join pairs using (period, total_id)) as one
left join (
    select * from {{ ref(step) }} join (select distinct period, other_id as total_id, other_id from pairs) as others using (period, total_id)
) as other using (period, province, other_id, {{ place }})
group by period, province, one.total_id, other_id
{%- endmacro %}
with pairs as {{ read_twice }} (
    select distinct period, numerator_id as total_id, denominator_id as other_id
    from {{ ref("figures") }}
    where numerator_id <> denominator_id
),
sums as (
{% call(one, other) sums_by_pair("unit_totals", "unit_id") %}
    sum({{ one }}.total * {{ other }}.total) as products, sum({{ one }}.from_ratios * {{ other }}.from_ratios) as from_ratios
{% endcall %}

union all
{% call(one, other) sums_by_pair("expected_totals", "peers_id") %}
    sum({{ one }}.expected * ({{ one }}.units * {{ other }}.expected - {{ other }}.summed) - {{ one }}.summed * {{ other }}.expected), null
{% endcall %}

union all
{% call(one, other) sums_by_pair("capture_errors", "year, area_id, event, part") %}
    sum({{ one }}.error * {{ other }}.error), null
{% endcall %}

)
select period, province, total_id, other_id, sum(products) as covariance, sum(from_ratios) as from_ratios, sum(abs(products)) as size
from sums
group by period, province, total_id, other_id
