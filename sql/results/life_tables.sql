-- One row is an age group of a saved life table, on a radix of 100,000. The last group is open and has no width.
-- `nlx` and `tx` are the usual nLx and Tx. `pgedb life-table --save` fills it.
{{ config(view=true, key=["result_id", "age_group"]) }}
select
    result_id, first_year, last_year, province, series, basis, sex, method, parameters,
    age_group, age, width, mx, qx, ax, lx, dx, nlx, tx, ex, ex_se, ex_ci_low, ex_ci_high, note, stale, simulated,
    breakdown, category
from {{ source("saved_life_table_rows") }}
join {{ view("results") }} using (result_id)
