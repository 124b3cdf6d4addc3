-- name: changed_tables
-- The tables in which this PostgreSQL transaction has inserted or deleted rows.
select cast(cast(relid as regclass) as text)
from pg_stat_xact_user_tables
where schemaname = current_schema() and n_tup_ins + n_tup_del > 0
