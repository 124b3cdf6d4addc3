-- One row is a data-quality check of a round: a failure at one place, or the one row of a check that did not fail.
{{ config(view=true, key=["year", "check_name", "province", "area_key", "system", "event", "message"]) }}
select
    year,
    case when area is not null then concat(year, ' ', area) end as area_key,
    province,
    check_name,
    severity,
    status,
    case when status = 'failed' then 1 else 0 end as failures,
    system,
    event,
    count,
    denominator,
    value,
    message,
    simulated
from {{ view("checks") }}
