-- One row is the covariance of two totals in a province: the sum over its units of the product of their deviations,
-- and their shared capture error. `from_ratios` is the part that is due to the error of Z alone.
-- Most units have no part in a rare total, so (total - expected) (total - expected) is multiplied out, and only the
-- units with a part are visited. That subtracts large sums. `size` is how large, so that lost digits can be noticed.
{{ config(key=["period", "province", "total_id", "other_id"]) }}
with sums as (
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
