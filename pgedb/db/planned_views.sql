-- name: function
-- The cost is high enough to keep PostgreSQL from calling it in a loop, and too low to set off its JIT.
create function {name} returns table ({columns})
language sql stable security definer rows {rows} cost 200000 {settings}
begin atomic {select}
; end

-- name: quick_compression
-- A parsed view takes megabytes, and PostgreSQL's usual compression of those takes a third of the time to create it.
select set_config(name, 'lz4', true) from pg_settings where name = 'default_toast_compression' and 'lz4' = any(enumvals)

-- name: view_functions
-- One row is a view, and the function of the same name that it reads.
select distinct relname, cast(cast(pg_proc.oid as regprocedure) as text)
from pg_class
join pg_rewrite on ev_class = pg_class.oid
join pg_depend on objid = pg_rewrite.oid and refclassid = cast('pg_proc' as regclass)
join pg_proc on pg_proc.oid = refobjid and proname = relname
where relnamespace = (select oid from pg_namespace where nspname = current_schema())
