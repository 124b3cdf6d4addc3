"""Copies one sheet's columns, as text, into the table `raw`."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import duckdb

from pgedb.db.quoting import identifier, literal
from pgedb.db.statements import Statements
from pgedb.loaders.expressions import ExpressionError, evaluate
from pgedb.loaders.layout import SEX_COUNTS, Layout
from pgedb.loaders.problems import LoadError
from pgedb.loaders.readers.delimited import DelimitedSheet
from pgedb.loaders.readers.parquet import ParquetSheet, path_literal
from pgedb.loaders.staging.stage import Stage

# The parts of an age are read as one cell, with this mark between them.
AGE_PARTS = ("age", "age_unit", "age_months", "age_days")
PART_MARK = "\x1f"
# Smaller inputs are split by Python, and keep every row's number.
LARGE_ROWS = 50_000
_ROWS_A_REPORT = 1_000_000
_SQL = Statements(__file__)


def read_raw(stage: Stage, layout: Layout) -> tuple[list[str], int]:
    """Returns the columns that `raw` has, besides `row` and `tally`, and the number of rows in the sheet."""
    may_sum = stage.sums_people and layout.table.name == "population"
    if not (layout.where or layout.computed):
        rows = _copy_sheet(stage, layout, lambda select: _create(stage, layout, select), may_sum=may_sum)
        return list(_columns(layout)), rows
    rows = _copy_sheet(
        stage, layout, lambda select: stage.run(f"create or replace table office as {select}")[0][0]
    )
    _apply_expressions(stage, layout, rows)
    select = "from office join computed on pgedb_row = row"
    _create(
        stage, layout, _summed(layout, select, layout.computed) if may_sum and rows > LARGE_ROWS else select
    )
    stage.run("drop table office; drop table computed")
    return list(_columns(layout)), rows


def has_age_parts(layout: Layout) -> bool:
    return any(name in layout.table.names and layout.has(name) for name in AGE_PARTS[1:])


def _copy_sheet(stage: Stage, layout: Layout, copy: Callable[[str], int], *, may_sum: bool = False) -> int:
    """Calls `copy` with a SELECT of `row`, `tally` and the cells (`c0`...), for it to count the rows."""
    sheet = layout.sheet
    if (
        isinstance(sheet, DelimitedSheet)
        and sheet.survey.lines > LARGE_ROWS
        and sheet.is_plain(layout.header)
    ):
        for select in _direct_selects(layout, sheet, summed=may_sum):
            with suppress(duckdb.InvalidInputException, duckdb.ConversionException):
                # A blank line, or a line break in a cell, would put the rows' numbers out.
                if (rows := copy(select)) + layout.header.row == sheet.survey.lines:
                    return rows
    with _numbered_rows(stage, layout) as numbered:
        select = f"select *, 1::bigint as tally from ({numbered})"
        is_large = may_sum and stage.run(f"select count(*) from ({select})")[0][0] > LARGE_ROWS
        return copy(_summed(layout, select) if is_large else select)


def _direct_selects(layout: Layout, sheet: DelimitedSheet, *, summed: bool) -> Iterator[str]:
    """The ways in which DuckDB may read a large text file itself, quickest first."""
    path, top, places = path_literal(sheet.path), layout.header.row, range(len(layout.header.names))
    source = _read_csv(path, places, sheet.separator, top)
    if not summed:
        yield f"select ordinality + {top} as row, 1::bigint as tally, * from {source} with ordinality"
        return
    with sheet.path.open("rb") as file:
        has_quotes = b'"' in file.read(100_000)
    if len(layout.positions_read) == len(places) and not has_quotes:
        cells = ", ".join(f"cells[{place + 1}] as c{place}" for place in places)
        yield _SQL["distinct_lines"].format(
            path=path, top=top, separator=literal(sheet.separator), cells=cells, width=len(places)
        )
    yield _summed(layout, f"from {source}")


def _summed(layout: Layout, select: str, computed: Iterable[str] = ()) -> str:
    cells = [f"c{place}" for place in set(layout.positions.values())] + [
        f"computed_{name}" for name in computed
    ]
    return (
        f"select {', '.join([*cells, 'null::bigint as row'])}, count(*) as tally from ({select}) group by all"
    )


def _apply_expressions(stage: Stage, layout: Layout, rows: int) -> None:
    named = "".join(
        f", clean_text(c{place}::varchar) as {identifier(name)}" for name, place in layout.named.items()
    )
    is_filled = " or ".join(f"trim(c{place}::varchar) <> ''" for place in layout.positions_read) or "true"
    computed = {f"computed_{name}": expression for name, expression in layout.computed.items()}
    try:
        outcome = evaluate(
            stage.database,
            f"select row as pgedb_row{named} from office where {is_filled}",
            layout.where,
            computed,
            stage.scratch,
        )
    except ExpressionError as error:
        problem = layout.problem("error", str(error))
        raise LoadError([replace(problem, row=row) for row in error.rows] or [problem]) from None
    layout.computed_fractions = {name.removeprefix("computed_") for name in outcome.fractional}
    for setting in outcome.in_utc:
        cause = f"`{setting}` was dated in UTC. For local dates, put it in timezone('Asia/Dhaka', ...)."
        stage.problems.append(layout.problem("warning", cause))
    if layout.where:
        undecided = (
            f" For {outcome.undecided:,} of them it was not false but NULL, as when a cell is empty."
            * bool(outcome.undecided)
        )
        cause = f"`where` left out {outcome.left_out:,} of {rows:,} rows.{undecided}"
        stage.problems.append(layout.problem("warning", cause))


@contextmanager
def _numbered_rows(stage: Stage, layout: Layout) -> Iterator[str]:
    """A SELECT of `row` and, for the column in place n, `cn`."""
    sheet, places = layout.sheet, layout.positions_read or [0]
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


def _create(stage: Stage, layout: Layout, select: str) -> int:
    sexes = [literal(name) for name in SEX_COUNTS if name in layout.positions or name in layout.computed]
    spread = f", (values ({'), ('.join(sexes)})) as sexes (heading)" if sexes else ""
    named = ", ".join(f'{expression} as "{name}"' for name, expression in _columns(layout).items())
    stage.run(f"create or replace table raw as select row, tally, {named} from ({select}){spread}")
    return int(stage.run("select coalesce(sum(tally), 0) from raw")[0][0]) // max(len(sexes), 1)


def _columns(layout: Layout) -> dict[str, str]:
    """Each column's SQL, with constants, the parts of an age and the counts of each sex folded in."""
    cells = {name: f"coalesce(c{place}::varchar, '')" for name, place in layout.positions.items()}
    cells |= {name: literal(value.replace("\0", "")) for name, value in layout.settings.constants.items()}
    cells |= {name: f"coalesce(computed_{name}, '')" for name in layout.computed}
    if has_age_parts(layout):
        cells["age"] = f" || chr({ord(PART_MARK)}) || ".join(cells.get(name, "''") for name in AGE_PARTS)
    if layout.has_sexes_in_columns:
        choices = " ".join(f"when '{sex}' then {cells[sex]}" for sex in SEX_COUNTS if sex in cells)
        cells |= {"sex": "replace(heading, 'unknown_sex', '')", "count": f"case heading {choices} end"}
    return {each.name: cells[each.name] for each in layout.table.parsed_columns if each.name in cells}
