-- These run on an export's copy of the results, never on the warehouse. Its `estimates_by` has only the types of area.

-- name: figures
select
    'estimates', rowid, year, province, '', series, basis, indicator, sex, age_from, age_to, estimate,
    coalesce(sample_events, 0)
from estimates
union all
select
    'estimates_by', rowid, year, province, category, series, basis, indicator, sex, age_from, age_to, estimate,
    coalesce(sample_events, 0)
from estimates_by

-- name: area_groups
select distinct year, province, coalesce(area_type, 'unknown'), systems from round_areas

-- name: blank_rows
update {table}
set
    estimate = null, se = null, cv = null, ci_low = null, ci_high = null, sample_events = null,
    note = concat_ws(' ', cast(? as text), case when simulated then cast(? as text) end)
where rowid in (select unnest(cast(? as bigint[])))

-- A note's place is in brackets after its cause, before any advice. In a note on several rounds, a year comes first.
-- name: blur_places
update {table} set note = regexp_replace(note, ' \((?:\d+, )?area .*?\)(: |\. |\.$)', '\1', 'gs') where note like '%area %';
update {table} set note = regexp_replace(note, '(\(|, )ages \d[\d+-]*', '\1some ages', 'g') where note like '%ages %';
update {table} set note = regexp_replace(note, '(\(|, )(?:fe)?males\b', '\1one sex', 'g') where note like '%males%'
