-- name: faults
select year, severity, min(check_name), note
from ({findings}) as found
where effect is not null
group by year, severity, note
order by year, {gravest_first}, 3, note
