-- name: oldest_ages
select age_from, sum(tally * coalesce(count, 1)), min(row), sum(tally)
from staged_{table}
where part = ? and age_from between 83 and 99 and age_to = age_from
group by age_from;
