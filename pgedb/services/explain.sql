-- The rows of a step that belong to one figure. The parameters are its id and its province.

-- name: factors
select *
from ({step}) as factors
where figure_id = ? and ? in ('All', area_province)
order by year, event, deck, area_id;

-- name: areas
select area, area_province as province, domain, age_group, numerator, denominator, deviation, simulated
from ({step}) as workings
where figure_id = ? and workings.province = ?
order by unit_id, term nulls first;
