-- name: columns_of_view
select column_name, data_type
from duckdb_columns()
where table_name = {view} and database_name = current_database() and schema_name = current_schema()
order by column_index
