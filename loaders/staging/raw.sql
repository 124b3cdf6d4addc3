-- Counting whole lines, and splitting only the distinct ones, takes two thirds of the time of splitting all.
-- A line with a quotation mark or the wrong number of cells is dropped, which the caller sees by the count.
-- name: distinct_lines
select null::bigint as row, tally, {cells}
from (
    select string_split(line, {separator}) as cells, tally
    from (
        select line, count(*) as tally
        from read_csv(
            {path}, columns = {{line: 'varchar'}}, delim = chr(1), quote = '', escape = '', skip = {top},
            header = false, auto_detect = false, compression = 'none', hive_partitioning = false
        )
        group by line
    )
    where not contains(line, '"')
)
where len(cells) = {width};
