-- Moves the rows of `raw` into the staged tables. The joins give what each cell's text stands for.

-- name: rows
insert into staged_{table} by name
select {part} as part, row, tally, {flawed} as flawed, {cells}
from raw {joins};
drop table raw;

-- name: identifiers
insert into staged_identifiers
select {part}, row, ?, ?, {value} as pgedb_value
from raw {join}
where pgedb_value is not null;
