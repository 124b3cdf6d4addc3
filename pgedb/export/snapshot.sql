-- name: additions
-- One row names something in a snapshot that its dictionary does not list. A whole table is named once.
with listed as (select table_name, column_name from data_dictionary)
select distinct case
    when schema_name <> 'main' then schema_name || '.' || table_name
    when table_name in (select table_name from listed) then table_name || '.' || column_name
    else table_name
end as name
from duckdb_columns() as held
where not internal and not exists (
    select 1 from listed
    where held.schema_name = 'main' and listed.table_name = held.table_name and listed.column_name = held.column_name
)
union select function_name from duckdb_functions() where not internal
union select sequence_name from duckdb_sequences()
union select type_name from duckdb_types() where not internal
order by name
