-- One row is a category that a cell counts in. A column that does not restrict the cell's event type is left empty
-- in it, which stands for any value. A cell also counts in its parent category, where the last column is left empty:
-- that is the denominator of a share. `is_complete` marks a category in which no column is empty.
{{ config(key=["period", "year", "cell_id", "breakdown", "category"]) }}
select distinct
    period, year, cell_id, breakdown,
    string_agg(case when restricts and not (as_parent and is_last) then value else '' end, {{ separator }} order by place) as category,
    bool_and(restricts) and not as_parent as is_complete
from {{ ref("cell_values") }}
cross join (values (false), (true)) as levels (as_parent)
group by period, year, cell_id, breakdown, as_parent
