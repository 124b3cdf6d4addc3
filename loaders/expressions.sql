-- name: syntax_tree
select json_serialize_sql(?, skip_null := true, skip_empty := true, skip_default := true);

-- Takes in the office's table, and then shuts the database off from all but its own folder.
-- name: lock
set enable_progress_bar = false;
set autoinstall_known_extensions = false;
set autoload_known_extensions = false;
set timezone = 'UTC';
create table office as from read_parquet({given}, hive_partitioning = false);
set allowed_directories = [{folder}];
set enable_external_access = false;
set lock_configuration = true;

-- name: leave_out
delete from office where pgedb_row in (select pgedb_row from verdicts where value is not true);
select count(*) filter (where value is not true), count(*) filter (where value is null) from verdicts;

-- name: one_value_a_row
select count(*) = count(distinct pgedb_row) and count(*) = (select count(*) from office) from {table};

-- A list that holds NULL is not NULL, so only an error gives NULL here.
-- name: failing_rows
select pgedb_row
from office
where try([({sql}
)]) is null
order by pgedb_row
limit {limit};

-- name: rows_up_to
select max(hash(value))
from (
    select ({sql}
    ) as value
    from office
    where pgedb_row <= {row}
);

-- name: computed
create or replace table computed as from read_parquet({result}, hive_partitioning = false);
