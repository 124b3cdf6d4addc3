-- One row is a column of a table or view in the current schema, with the comments on both.

-- name: on_duckdb
with relations as (
    select database_name, schema_name, table_name, 'table' as kind, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, 'view', comment from duckdb_views()
)
select table_name, kind, relations.comment, column_name, data_type, columns.comment
from relations
join duckdb_columns() as columns using (database_name, schema_name, table_name)
where database_name = current_database() and schema_name = current_schema()
order by table_name, column_index

-- name: on_postgresql
select
    relname, case relkind when 'v' then 'view' else 'table' end,
    obj_description(pg_class.oid, 'pg_class'),
    attname, format_type(atttypid, null), col_description(pg_class.oid, attnum)
from pg_class
join pg_attribute on attrelid = pg_class.oid and attnum > 0 and not attisdropped
join pg_namespace on pg_namespace.oid = relnamespace
where relkind in ('r', 'v') and nspname = current_schema()
order by relname, attnum
