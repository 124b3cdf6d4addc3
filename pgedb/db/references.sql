-- name: dangling
-- One row is a value of a column that its parent table lacks, with the number of rows that hold it.
select {number}, child.{column}, count(*)
from {table} as child
where child.{column} is not null
    and not exists (select 1 from {parent} where {parent}.{parent_key} = child.{column})
group by 2
