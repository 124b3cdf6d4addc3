-- One row is a round, which is twelve months from `starts_on`.
{{ config(view=true, key=["year"]) }}
select year, year = max(year) over () as is_latest, estimator, simulated, {{ round_start() }} as starts_on
from {{ source("rounds") }}
