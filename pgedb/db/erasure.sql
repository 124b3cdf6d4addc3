-- name: statistics
-- One row is a column of the table for which PostgreSQL holds statistics.
select attname from pg_stats where schemaname = current_schema() and tablename = %s

-- name: constraints
-- One row is a foreign key or a check of the table, which a blank row would break.
select conname, pg_get_constraintdef(oid)
from pg_constraint
where conrelid = cast(%s as regclass) and contype in ('f', 'c')

-- name: blank_row
-- One row is a column of the table that needs a value, with one that says nothing.
select attname, case when typcategory = 'D' then '1900-01-01' else '0' end
from pg_attribute
join pg_type on pg_type.oid = atttypid
where attrelid = cast(%s as regclass) and attnum > 0 and attnotnull
