-- name: versions_table
-- One row is a round whose rows of a view are stored, with the version of the data that they were computed from.
create table {home}.pgedb_versions (view_name text, year integer, version text not null, primary key (view_name, year))

-- name: is_current
-- Whether a row of `rounds` has its rows of the view stored. It is no join, so that PostgreSQL tests it first.
{version} is not distinct from (
    select version from {home}.pgedb_versions as stored where view_name = '{view}' and stored.year = rounds.year
)

-- name: table_digest
(select md5(coalesce(string_agg(cast(shared as text), ',' order by cast(shared as text)), '')) from {table} as shared)

-- name: view
create or replace view {view} as
select * from {table} where year = any(array(select year from rounds where {is_current}))
union all
{live} where not ({is_current})

-- name: outdated
select '{view}', year, {version} from rounds where not ({is_current})

-- name: forget
delete from {table} where year in ({years});
delete from {home}.pgedb_versions where view_name = '{view}' and year in ({years})

-- name: removed_years
select distinct year from {home}.pgedb_versions where year not in (select year from rounds)

-- name: dropping
-- One row drops a table of stored rows, or a function with the triggers that call it.
with homes as (select oid from pg_namespace where nspname in (current_schema(), cast(current_schema() || '_pgedb' as name)))
select 'drop table ' || cast(oid as regclass)
from pg_class
where relnamespace in (table homes) and relkind = 'r' and relname ~ '^pgedb_(stored_|versions$)'
union all
select 'drop function ' || cast(oid as regprocedure) || ' cascade'
from pg_proc
where pronamespace in (table homes) and proname in ('pgedb_mark_rounds', 'pgedb_revise_round')
