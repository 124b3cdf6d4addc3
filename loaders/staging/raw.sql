-- Counting whole lines, and splitting only the distinct ones, is quicker than splitting them all.
-- A line with a quotation mark or the wrong number of cells gets no tally, so the caller finds rows missing.
-- A WHERE would be moved below the grouping, and would split every line after all.
-- name: distinct_lines
select null::bigint as row, case when len(cells) = {width} and not contains(line, '"') then lines end as tally, {cells}
from (
    select line, string_split(line, {separator}) as cells, count(*) as lines
    from read_csv(
        {path}, columns = {{line: 'varchar'}}, delim = chr(1), quote = '', escape = '', skip = {top},
        header = false, auto_detect = false, compression = 'none', hive_partitioning = false
    )
    group by line
);
