-- The overlaps of a round's lists. Only a dual area has both the register and the survey.

-- name: overlaps
select year, event, round_matched, simulated, area, lists, events
from list_overlaps
where year in ({years}) and ? in (province, 'All') and systems = 'LR+CS'
order by year, event, area, lists;

-- name: provinces
select distinct province from round_areas where year = ? order by province;
