-- name: faults
select year, severity, min(check_name), note
from ({findings}) as found
where effect is not null
group by year, severity, note
order by year, {gravest_first}, 3, note

-- name: years_with_faults
select distinct year
from checks
join ({kinds}) as kinds using (check_name)
where status = 'failed'
