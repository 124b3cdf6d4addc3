-- One row is a finding: data that loaded but looks wrong. An error means that figures are missing or wrong; a warning,
-- that the data should be looked at. An empty province or area means the whole round or province.
{{ config(view=true, key=["year", "check_name", "province", "area", "system", "event", "message"]) }}
select year, check_name, severity, status, province, area, system, event, count, denominator, value, message, simulated
from {{ view("checks") }}
where status = 'failed'
