-- One row is a sample area in a round, with its stratum, domain and province. Join it on `area_key`.
{{ config(view=true, key=["area_key"]) }}
select
    concat(year, ' ', area) as area_key,
    year,
    province,
    domain,
    stratum,
    area,
    coalesce(area_name, area) as area_name,
    area_type,
    systems,
    area_population,
    simulated
from {{ view("round_areas") }}
