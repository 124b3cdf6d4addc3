-- One row is a round in a period. A period is what a figure is reported for: one round, which is then numbered
-- by its year, or a span of rounds that are pooled (docs/method.md#pooled-years).
{{ config(key=["period", "year"]) }}
with members as (
{% if not var("spans") %}
    select year as period, year, year as first_year, year as last_year, simulated, {{ round_start() }} as starts_on
    from {{ source("rounds") }}
    where {{ in_chosen_years("year") }}
{% else %}
    select dense_rank() over (order by first_year, last_year) as period, year, first_year, last_year, simulated,
        {{ round_start() }} as starts_on
    {% if var("spans") == "all" %}
    from (select year as first_year from {{ source("rounds") }}) as first_rounds
    join (select year as last_year from {{ source("rounds") }}) as last_rounds on first_year < last_year
    {% else %}
    from (values {{ var("spans") | map("literal") | join(", ") }}) as spans (first_year, last_year)
    {% endif %}
    join {{ source("rounds") }} on year between first_year and last_year
    {% if var("ends_only") %}
    where year in (first_year, last_year)
    {% endif %}
{% endif %}
)
select
    period, year, first_year, last_year, start_time,
    count(*) over (partition by period) as round_count,
    bool_or(simulated) over (partition by period) as simulated,
    -- From the start of the first round to that of the last. It is not whole if they start in different months.
    max(start_time) over (partition by period) - min(start_time) over (partition by period) as years_between
from (
    select *, year + cast(extract(month from starts_on) - 1 + (extract(day from starts_on) - 1) / 30.0 as double precision) / 12 as start_time
    from members
) as timed
