-- One row is a saved result: one analysis of one period, province, series, basis, sex and category.
-- `parameters` is a JSON object of those that are not the default. A result is stale once a round that it rests on
-- has been changed or removed, or another has been added within its span; `pgedb results --refresh` renews it.
{{ config(view=true, key=["result_id"]) }}
with saved_from as (
    select
        result_id,
        count(*) as saved_rounds,
        count(rounds.year) as unchanged_rounds,
        bool_or(saved.simulated) as simulated
    from {{ source("saved_result_rounds") }} as saved
    left join {{ source("rounds") }} on rounds.year = saved.year and rounds.revision = saved.revision
    group by result_id
),
held_now as (
    select result_id, count(*) as present_rounds
    from {{ source("saved_results") }}
    join {{ source("rounds") }} on year between reads_from and reads_to
    group by result_id
)
select
    result_id,
    analysis,
    first_year,
    last_year,
    province,
    series,
    basis,
    sex,
    method,
    parameters,
    saved_at,
    unchanged_rounds < greatest(saved_rounds, coalesce(present_rounds, 0)) as stale,
    simulated,
    breakdown,
    category
from {{ source("saved_results") }}
join saved_from using (result_id)
left join held_now using (result_id)
