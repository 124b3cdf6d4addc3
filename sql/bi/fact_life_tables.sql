-- One row is an age group of a round's standard life table: de facto, by the default method, and not stale.
-- Pick one province, series and sex. PostgreSQL and exports always have it; in a DuckDB warehouse,
-- `pgedb life-table --save` fills it.
{{ config(view=true, stored=true, key=["year", "province", "series", "sex", "age_group"]) }}
select
    first_year as year, province, series, sex, age_group,
    age, width, mx, qx, ax, lx, dx, nlx, tx, ex, ex_se, ex_ci_low, ex_ci_high, note, simulated
from {{ view("life_tables") }}
where first_year = last_year and basis = 'de facto' and parameters = '{}' and not stale
