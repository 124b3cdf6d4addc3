-- name: codes_used
select distinct year, area from staged_{table} where year is not null and area is not null order by all;

-- One row is an area code of one year, with the area of the year's design that it stands for.
-- name: area_places
create table area_places as
select year, places.*
from year_designs
join places on places.design_id is not distinct from year_designs.design_id;
