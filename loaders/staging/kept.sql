-- name: number_sets
create or replace table combinations as
select cells.*, list_filter([{pairs}]::kept_value[], lambda pair: pair.value is not null) as pgedb_pairs
from (select distinct {columns} from raw) as cells {joins};

insert into kept_sets
select (select count(*) from kept_sets) + row_number() over (order by pairs), pairs
from (select pgedb_pairs as pairs from combinations where len(pgedb_pairs) > 0 except select pairs from kept_sets);

create or replace table kept_set_lookup as
select combinations.* exclude (pgedb_pairs), kept_sets.kept_set as pgedb_set
from combinations
left join kept_sets on kept_sets.pairs = pgedb_pairs;

-- name: respell
update staged_{table} set {column} = stored from respellings where column_name = '{column}' and {column} = own;

-- name: respell_kept
update kept_sets
set pairs = list_transform(pairs, lambda pair: (pair.column_name, coalesce(spellings[pair], pair.value))::kept_value)
from (select map(list((column_name, own)::kept_value), list(stored)) as spellings from respellings);
