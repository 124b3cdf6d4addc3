-- Statements on saved results.

-- name: stale_results
select results.*, reads_from
from results
join saved_results using (result_id)
where stale
order by result_id
