-- The rows of a step that belong to some figures. The parameter is their province.

-- name: factors
select *
from ({step}) as factors
where figure_id in ({figures}) and ? in ('All', area_province)
order by year, event, deck, area_id;

-- name: areas
select area, numerator, denominator, deviation, age_group, area_province as province, domain, simulated, figure_id
from ({step}) as workings
where figure_id in ({figures}) and workings.province = ?
order by unit_id, term nulls first;
