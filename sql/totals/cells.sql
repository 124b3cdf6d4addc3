-- One row is a kind of card or person that a round records, with the cell that it is summed into. A cell is the
-- finest group that any figure needs. Its ages are a band: a standard age group, cut again wherever the round
-- records a wide group, and at any ages that are asked for (docs/method.md#ages).
{{ config(key=cell_key().split(", ")) }}
with cuts as (
    select year, age from {{ source("rounds") }} cross join {{ standard_cuts() }}
    union
    -- A group such as 70-99 is an open one, and has no cut at its end.
    select year, case when at_start then age_from when age_to < 98 then age_to + 1 end
    from {{ ref("recorded_kinds") }}
    cross join (values (true), (false)) as ends (at_start)
    where is_wide
),
bands as (
    select
        year, age_from, age_to,
        max(age) filter (where age <= age_from) as band_from,
        min(age) filter (where age > age_to) - 1 as band_to
    from (select distinct year, age_from, age_to from {{ ref("recorded_kinds") }}) as recorded_ages
    join cuts using (year)
    group by year, age_from, age_to
)
select
    year, {{ cell_columns() }}, age_from, age_to, band_from, band_to, is_wide, is_spread,
    -- Cells are numbered, as a join on one number is several times quicker than one on all their columns.
    cast(dense_rank() over (partition by year order by {{ cell_columns() }}, band_from, band_to, is_spread) as integer) as cell_id
from {{ ref("recorded_kinds") }}
left join bands using (year, age_from, age_to)
