-- name: dangling
-- One row is a value of a column that its parent table lacks, with the number of rows that hold it.
select {number}, child.{column}, count(*)
from {table} as child
left join {parent} as parent on parent.{parent_key} = child.{column}
where child.{column} is not null and parent.{parent_key} is null
group by 2
