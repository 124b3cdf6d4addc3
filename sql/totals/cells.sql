-- One row is a kind of card or person that a round records, with the cell that it is summed into. A cell is the
-- finest group that any figure needs. Its ages are a band: a standard age group, cut again wherever the round
-- records a wide group, which is one that spans several standard groups (docs/method.md#ages).
{{ config(key=["year", "deck", "event", "tally", "sex", "parity_class", "residence", "age_from", "age_to"]) }}
with kinds as (
    select distinct year, {{ cell_columns() }}, age_from, age_to
    from {{ ref("area_counts") }}
),
recorded_ages as (
    select year, age_from, age_to, bool_or(age > age_from and age <= age_to) as is_wide
    from (select distinct year, age_from, age_to from kinds where age_from is not null) as ages
    cross join {{ standard_cuts() }}
    group by year, age_from, age_to
),
cuts as (
    select year, age from recorded_ages cross join {{ standard_cuts() }}
    union
    select year, age_from from recorded_ages where is_wide
    union
    -- A group such as 70-99 is an open one.
    select year, age_to + 1 from recorded_ages where is_wide and age_to < 98
),
bands as (
    select
        year, age_from, age_to,
        max(age) filter (where age <= age_from) as band_from,
        min(age) filter (where age > age_to) - 1 as band_to
    from recorded_ages
    join cuts using (year)
    group by year, age_from, age_to
)
select
    year, {{ cell_columns() }}, age_from, age_to, band_from, band_to,
    -- Cells are numbered, as a join on one number is several times quicker than one on all their columns.
    cast(dense_rank() over (partition by year order by {{ cell_columns() }}, band_from, band_to) as integer) as cell_id
from kinds
left join bands using (year, age_from, age_to)
