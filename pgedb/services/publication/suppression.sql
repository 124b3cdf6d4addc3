-- These run on the copy of `estimates`, never on the warehouse.

-- name: figures
select
    rowid, year, province, series, basis, indicator, sex, age_from, age_to, estimate,
    coalesce(sample_events, 0)
from estimates

-- name: blank_rows
update estimates
set estimate = null, se = null, cv = null, ci_low = null, ci_high = null, sample_events = null, note = ?
where rowid in (select unnest(cast(? as bigint[])))
