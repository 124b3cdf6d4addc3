-- name: functions
-- The first runs the statements that its trigger was created with. It has the owner's rights, so that a role
-- which may change only the cards still marks their round.
create function {home}.pgedb_mark_rounds() returns trigger
language plpgsql security definer set search_path = {schema}, pg_temp set jit = off as $$
declare
    statement text;
begin
    foreach statement in array tg_argv loop
        execute statement;
    end loop;
    return null;
end $$;

create function {home}.pgedb_revise_round() returns trigger language plpgsql as $$
begin
    new.revision = pg_catalog.gen_random_uuid();
    return new;
end $$;

revoke execute on function {home}.pgedb_mark_rounds, {home}.pgedb_revise_round from public

-- name: on_rounds
create trigger pgedb_insert before insert on rounds
for each row execute function {home}.pgedb_revise_round();

create trigger pgedb_update before update on rounds
for each row when (row({old_values}) is distinct from row({new_values}))
execute function {home}.pgedb_revise_round();

alter table rounds enable always trigger pgedb_insert, enable always trigger pgedb_update

-- name: on_table
-- `always` keeps it firing for tools that turn triggers off through `session_replication_role`.
create trigger pgedb_{event} {timing} for each statement execute function {home}.pgedb_mark_rounds({statements});
alter table {table} enable always trigger pgedb_{event}

-- name: updated_rows
(select {columns} from old_rows except select {columns} from new_rows)
union all
(select {columns} from new_rows except select {columns} from old_rows)

-- name: changed_years
select year from ({link}) as link where key in (select distinct {column} from ({rows}) as changed)

-- name: mark
update rounds set revision = gen_random_uuid() where year = any(array({years}))

-- name: lock_designs
-- Waits for any load that is adding a round to these designs, so that the next statement marks that one too.
select from designs where design_id in (select design_id from rounds where year in ({years})) for update

-- name: home
select cast(cast(pronamespace as regnamespace) as text)
from pg_trigger
join pg_proc on pg_proc.oid = tgfoid
where tgrelid = to_regclass('rounds') and proname = 'pgedb_revise_round'
