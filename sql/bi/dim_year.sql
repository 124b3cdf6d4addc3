-- One row is a round, which is one calendar year.
{{ config(view=true, key=["year"]) }}
select year, year = max(year) over () as is_latest, estimator, simulated
from {{ source("rounds") }}
