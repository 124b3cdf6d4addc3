-- name: columns
-- A PostgreSQL view's columns in order, each with its type and its collation clause.
select
    attname,
    format_type(atttypid, atttypmod),
    case when attcollation = 0 then '' else 'collate ' || cast(cast(attcollation as regcollation) as text) end
from pg_attribute
where attrelid = cast({view} as regclass) and attnum > 0
order by attnum

-- name: definition
select rtrim(pg_get_viewdef(cast({view} as regclass)), ';')
