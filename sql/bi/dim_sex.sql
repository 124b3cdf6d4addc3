-- One row is a sex. `both` is the total of the others, and only `fact_counts` has `unknown`.
{{ config(view=true, key=["sex"]) }}
select sex, sex = 'both' as is_total, sort_order
from (values ('both', 1), ('female', 2), ('male', 3), ('unknown', 4)) as listed (sex, sort_order)
