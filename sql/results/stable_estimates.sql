-- One row is a saved stable or quasi-stable estimate under one age statistic, growth rate and length of
-- mortality decline. Rates are per 1,000. `pgedb stable --save` fills it.
{{ config(view=true, key=["result_id", "statistic", "under_age", "growth_rate", "decline_years"]) }}
select
    result_id, first_year, last_year, province, series, basis, sex, method, parameters,
    statistic, under_age, observed, growth_rate, decline_years, birth_rate, death_rate, life_expectancy, level,
    note, stale, simulated, gross_reproduction_rate,
    birth_rate_se, birth_rate_ci_low, birth_rate_ci_high, death_rate_se, death_rate_ci_low, death_rate_ci_high,
    life_expectancy_se, gross_reproduction_rate_se
from {{ source("saved_stable_estimates") }}
join {{ view("results") }} using (result_id)
