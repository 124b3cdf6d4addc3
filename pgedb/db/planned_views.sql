-- name: function
-- The cost is high enough to keep PostgreSQL from calling it in a loop, and too low to set off its JIT.
create function {name} returns table ({columns})
language sql stable security definer rows {rows} cost 200000 {settings}
begin atomic {select}
; end

-- name: view_functions
-- One row is a view, and the function of the same name that it reads.
select distinct relname, cast(cast(pg_proc.oid as regprocedure) as text)
from pg_class
join pg_rewrite on ev_class = pg_class.oid
join pg_depend on objid = pg_rewrite.oid and refclassid = cast('pg_proc' as regclass)
join pg_proc on pg_proc.oid = refobjid and proname = relname
where relnamespace = (select oid from pg_namespace where nspname = current_schema())
