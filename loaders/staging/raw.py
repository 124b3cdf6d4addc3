"""Copies one sheet's columns, as text, into the table `raw`."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import duckdb

from pgedb.db.quoting import literal
from pgedb.loaders.headings import SEX_COUNTS, Layout
from pgedb.loaders.readers.delimited import DelimitedSheet
from pgedb.loaders.readers.parquet import ParquetSheet, path_literal
from pgedb.loaders.staging.stage import Stage

# Separates an age from its unit in one cell, so that each can be translated by its own codes.
UNIT_MARK = "\x1f"
# Smaller inputs are split by Python, and keep every row's number.
LARGE_ROWS = 50_000
_ROWS_A_REPORT = 1_000_000


def read_raw(stage: Stage, layout: Layout) -> tuple[list[str], int]:
    """Returns the columns that `raw` has, besides `row` and `tally`, and the number of rows in the sheet."""
    columns = _columns(layout)
    sheet = layout.sheet
    if isinstance(sheet, DelimitedSheet) and sheet.survey.lines > LARGE_ROWS:
        rows = _read_directly(stage, layout, sheet, columns) if sheet.is_plain(layout.header) else None
        if rows is not None:
            return list(columns), rows
    with _numbered_rows(stage, layout) as select:
        summed = _may_sum(stage, layout) and stage.run(f"select count(*) from ({select})")[0][0] > LARGE_ROWS
        return list(columns), _create(stage, layout, select, columns, summed=summed)


def _may_sum(stage: Stage, layout: Layout) -> bool:
    return stage.sums_people and layout.table.name == "population"


def _read_directly(
    stage: Stage, layout: Layout, sheet: DelimitedSheet, columns: dict[str, str]
) -> int | None:
    """The number of rows, or None if the file is irregular and must be read line by line."""
    top = layout.header.row
    source = _read_csv(path_literal(sheet.path), range(len(layout.header.names)), sheet.separator, top)
    summed = _may_sum(stage, layout)
    select = (
        f"select * from {source}"
        if summed
        else f"select ordinality + {top} as row, * from {source} with ordinality"
    )
    try:
        rows = _create(stage, layout, select, columns, summed=summed)
    except (duckdb.InvalidInputException, duckdb.ConversionException):
        return None
    # A blank line, or a line break in a cell, would put the rows' numbers out.
    return rows if rows + top == sheet.survey.lines else None


@contextmanager
def _numbered_rows(stage: Stage, layout: Layout) -> Iterator[str]:
    """A SELECT of `row` and, for the column in place n, `cn`."""
    sheet, places = layout.sheet, sorted(layout.positions.values())
    if isinstance(sheet, ParquetSheet):
        yield sheet.select(places)
    elif (texts := getattr(sheet, "texts", None)) is not None:
        stage.database.register("given_frame", texts(places))
        yield "select * from given_frame"
        stage.database.unregister("given_frame")
    else:
        copy = stage.scratch / "rows.csv"
        labelling = {layout.positions[name] for name in layout.table.labels if name in layout.positions}
        with copy.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            for number, cells in sheet.rows(layout.header, labelling):
                kept = [cells[place] for place in places]
                # A line break is only a space here, and would confuse DuckDB's guess at the line ends.
                if not "".join(kept).isprintable():
                    kept = [cell.replace("\r", " ").replace("\n", " ") for cell in kept]
                writer.writerow([number, *kept])
                if number % _ROWS_A_REPORT == 0:
                    stage.progress(f"Reading {sheet.file}: {number:,} rows")
        source = _read_csv(path_literal(copy), ["_row", *places], ",", 0)
        yield f"select c_row::bigint as row, * from {source}"
        copy.unlink()


def _read_csv(path: str, places: Iterable[object], separator: str, skip: int) -> str:
    columns = ", ".join(f"c{place}: 'varchar'" for place in places)
    return (
        f"read_csv({path}, columns = {{{columns}}}, delim = {literal(separator)}, skip = {skip}, "
        """header = false, quote = '"', escape = '"', auto_detect = false, """
        """compression = 'none', hive_partitioning = false)"""
    )


def _create(stage: Stage, layout: Layout, select: str, columns: dict[str, str], *, summed: bool) -> int:
    cells = ", ".join(f"c{place}" for place in layout.positions.values())
    if summed:
        select = f"select null::bigint as row, count(*) as tally, {cells} from ({select}) group by {cells}"
    else:
        select = f"select row, 1::bigint as tally, {cells} from ({select})"
    sexes = [literal(name) for name in SEX_COUNTS if name in layout.positions]
    spread = f", (values ({'), ('.join(sexes)})) as sexes (heading)" if sexes else ""
    named = ", ".join(f'{expression} as "{name}"' for name, expression in columns.items())
    stage.run(f"create or replace table raw as select row, tally, {named} from ({select}){spread}")
    return int(stage.run("select coalesce(sum(tally), 0) from raw")[0][0]) // max(len(sexes), 1)


def _columns(layout: Layout) -> dict[str, str]:
    """Each column's SQL, with constants, the parts of an age and the counts of each sex folded in."""
    cells = {name: f"coalesce(c{place}::varchar, '')" for name, place in layout.positions.items()}
    cells |= {name: literal(value.replace("\0", "")) for name, value in layout.settings.constants.items()}
    if "age_unit" in cells and "age" in cells:
        cells["age"] = f"{cells['age']} || chr({ord(UNIT_MARK)}) || {cells['age_unit']}"
    for unit in ("months", "days"):
        if finer := cells.get(f"age_{unit}"):
            cells["age"] = f"age_in_any_unit({cells.get('age', literal(''))}, {finer}, '{unit}')"
    if layout.has_sexes_in_columns:
        choices = " ".join(f"when '{sex}' then {cells[sex]}" for sex in SEX_COUNTS if sex in cells)
        cells |= {"sex": "replace(heading, 'unknown_sex', '')", "count": f"case heading {choices} end"}
    return {each.name: cells[each.name] for each in layout.table.parsed_columns if each.name in cells}
