-- One row is a standard figure of `pgedb mortality` for a round: under-five or adult mortality, life expectancy or the
-- standardised death rate, de facto. Pick rows, and never sum or average them. PostgreSQL and exports always have
-- them; in a DuckDB warehouse, `pgedb mortality --save` fills it.
{{ config(view=true, stored=true, key=["year", "province", "series", "sex", "indicator"]) }}
select
    first_year as year, province, series, sex, indicator, detail,
    unit, estimate, se, cv, ci_low, ci_high, note, simulated
from {{ view("demographic_estimates") }}
where analysis = 'mortality' and first_year = last_year and basis = 'de facto' and parameters = '{}' and not stale
