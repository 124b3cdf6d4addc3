-- name: changed_tables
-- The tables in which this PostgreSQL transaction has inserted or deleted rows.
select cast(cast(relid as regclass) as text)
from pg_stat_xact_user_tables
where schemaname in (current_schema(), current_schema() || '_pgedb') and n_tup_ins + n_tup_del > 0
