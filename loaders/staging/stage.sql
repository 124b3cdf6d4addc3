-- Rows from Python arrive as one JSON text, which binds a hundred times faster than lists, and without pandas.
-- name: create_table
create or replace table {table} as
select {columns} from (select unnest(from_json(?, '[["VARCHAR"]]')) as cells);

-- name: rows_at_fault
select part, row, tally, value, detail, sum(tally) over ()
from ({query}) as found (part, row, tally, value, detail)
order by part, row, value
limit {limit};

-- The first macros clean the columns that have too many distinct values to parse in Python, as `text.py` would.
-- name: macros
create macro clean_text(cell) as case
    when cell = '' then null
    when regexp_full_match(cell, '[!-&(-~]( ?[!-~])*') then cell
    else nullif(regexp_replace(nfc_normalize(trim(regexp_replace(
        regexp_replace(
            cell, '[\x00\x{ad}\x{61c}\x{200b}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2060}\x{2066}-\x{2069}\x{feff}]', '', 'g'
        ),
        '[\pZ\x01-\x1f\x7f\x{85}]+', ' ', 'g'
    ))), '^''([=+@-])', '\1'), '')
end;

create macro clean_code(cell) as case
    when cell = '' then null
    when regexp_full_match(cell, '[\w/-]*\d[\w/-]*') then cell
    when regexp_full_match(
        clean_text(cell), '(?i)[-.?*]*|n[./]?a\.?|#n/a|<na>|nan|null|none|\\n|unknown|missing|no match|unmatched'
    ) then null
    else regexp_replace(
        translate(clean_text(cell), '০১২৩৪৫৬৭৮৯۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩०१२३४५६७८९０１２３４５６７８９', repeat('0123456789', 5)),
        '^(\d+)\.0+$', '\1'
    )
end;

-- The two cards of a pair may have been typed apart, or one may have lost its leading zeros.
create macro unpadded(code) as case
    when starts_with(code, '0') then regexp_replace(code, '^0+(\d+)$', '\1') else code
end;
create macro clean_match(cell) as upper(clean_code(cell));

create macro stored_area_id(id, highest_id) as case when id < 0 then highest_id - id else id end;

-- One row is a combination of kept values that some row of the input has.
-- name: further_tables
create type kept_value as struct(column_name varchar, value varchar);
create table kept_sets (kept_set integer, pairs kept_value[]);
create table staged_identifiers (part integer, row bigint, identifier varchar, kind varchar, value varchar);
