"""The mapping's `where` and `compute`: DuckDB expressions over the columns of one of an office's tables.

A mapping may come from someone else, so an expression runs in a database of its own. That database holds
only the columns that the expression names, and can open no other file and no network connection.
"""

import json
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from pgedb.db.quoting import identifier, literal
from pgedb.db.statements import Statements
from pgedb.errors import PgedbError
from pgedb.loaders import limits
from pgedb.loaders.readers.parquet import path_literal

_SQL = Statements(__file__)
_PLAIN_SELECT = {"type", "cte_map", "select_list", "from_table", "aggregate_handling"}
_NOT_ALLOWED = ("SUBQUERY", "STAR", "POSITIONAL_REFERENCE", "PARAMETER")
# DuckDB's parser takes these for columns.
_KEYWORDS = {"current_date", "current_time", "current_timestamp"}


@dataclass(frozen=True)
class Expression:
    # The setting's name, for messages.
    setting: str
    sql: str
    # The office's columns that it names, in lower case.
    columns: frozenset[str]


@dataclass
class Outcome:
    left_out: int = 0
    # Of the rows left out, those for which `where` was NULL and not false.
    undecided: int = 0
    # The computed columns that hold fractions as numbers, so that their points are decimal marks.
    fractional: set[str] = field(default_factory=set)
    # The settings that gave moments with no clock of their own, which are written in UTC.
    in_utc: list[str] = field(default_factory=list)


class ExpressionError(PgedbError):
    """`rows` are the rows whose values it failed on. The message shows no value, which might be a name."""

    def __init__(self, cause: str, rows: list[int] | None = None) -> None:
        super().__init__(cause)
        self.rows = rows or []


def parse_expression(setting: str, sql: str) -> Expression:
    try:
        return _parse(setting, sql)
    except RecursionError:
        raise ExpressionError(
            f"`{setting}` is nested too deeply. Put long lists of codes under `codes`."
        ) from None


def _parse(setting: str, sql: str) -> Expression:
    """Refuses all but one expression. It is parsed bare and in brackets, so that it cannot close them."""
    with duckdb.connect() as database:
        for select in (f"select {sql}\n", f"select ({sql}\n)"):
            tree = json.loads(database.execute(_SQL["syntax_tree"], [select]).fetchall()[0][0])
            if tree["error"] and tree["error_type"] == "parser":
                raise ExpressionError(
                    f"`{setting}` is not one valid SQL expression: {tree['error_message']}."
                )
            if not _is_one_expression(tree):
                raise ExpressionError(
                    f"`{setting}` must be one expression over the table's own columns, with no subquery, "
                    "no * and no second statement."
                )
    parameters = {
        name for node in _nodes(tree) if node.get("class") == "LAMBDA" for name in _columns(node["lhs"])
    }
    return Expression(setting, sql, frozenset(_columns(tree) - parameters - _KEYWORDS))


def evaluate(
    database: duckdb.DuckDBPyConnection,
    cells: str,
    where: Expression | None,
    compute: Mapping[str, Expression],
    scratch: Path | None = None,
) -> Outcome:
    """Creates the table `computed` in `database`, with the rows that `where` keeps.

    `cells` selects `pgedb_row` and the columns that the expressions name, as text that is NULL where empty.
    `computed` has `pgedb_row`, and each key of `compute` as text.
    """
    with TemporaryDirectory(prefix="pgedb-", dir=scratch) as folder:
        given, result = Path(folder, "given.parquet"), Path(folder, "result.parquet")
        database.execute(f"copy ({cells}) to ?", [str(given)])
        [(memory,)] = database.execute("select current_setting('memory_limit')").fetchall()
        settings: dict[str, Any] = {"temp_directory": folder, "memory_limit": memory}
        with duckdb.connect(config=settings) as sandbox:
            sandbox.execute(_SQL["lock"].format(given=path_literal(given), folder=literal(folder)))
            outcome = Outcome()
            if where:
                if _work_out(sandbox, where, "verdicts") != "BOOLEAN":
                    raise ExpressionError(
                        f"`{where.setting}` must be true or false for a row, as in status = 'ok'."
                    )
                [(outcome.left_out, outcome.undecided)] = sandbox.execute(_SQL["leave_out"]).fetchall()
            columns, joins = "", ""
            for number, (name, expression) in enumerate(compute.items()):
                kind = _work_out(sandbox, expression, f"values_{number}")
                if kind.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
                    outcome.fractional.add(name)
                elif kind == "TIMESTAMP WITH TIME ZONE":
                    outcome.in_utc.append(expression.setting)
                columns += f", values_{number}.value::varchar as {identifier(name)}"
                joins += f" join values_{number} using (pgedb_row)"
            sandbox.execute(f"copy (select pgedb_row{columns} from office{joins}) to ?", [str(result)])
        database.execute(_SQL["computed"].format(result=path_literal(result)))
    return outcome


def _work_out(sandbox: duckdb.DuckDBPyConnection, expression: Expression, table: str) -> str:
    """Stores the expression's value for each row in `table`, and returns its type."""
    select = f"select pgedb_row, ({expression.sql}\n) as value from office"
    try:
        kind = sandbox.execute(f"describe {select}").fetchall()[1][1]
    except duckdb.Error as error:
        advice = " The office's columns are text: for a number, write NAME::integer." * (
            "VARCHAR" in str(error)
        )
        reason = str(error).splitlines()[0].partition("Error: ")[2].rstrip(".")
        raise ExpressionError(f"`{expression.setting}` cannot be used: {reason}.{advice}") from None
    try:
        sandbox.execute(f"create table {table} as {select}")
    except (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except duckdb.PermissionException:
        raise ExpressionError(f"`{expression.setting}` can see only its own table.") from None
    except duckdb.Error:
        cause = (
            f"`{expression.setting}` fails on the row's {', '.join(sorted(expression.columns)) or 'values'}. "
            "Correct the row, leave it out with `where`, or read a bad value as unknown with try(...)."
        )
        raise ExpressionError(cause, _failing_rows(sandbox, expression.sql)) from None
    if not sandbox.execute(_SQL["one_value_a_row"].format(table=table)).fetchall()[0][0]:
        raise ExpressionError(f"`{expression.setting}` must give one value for each row.")
    return str(kind)


def _failing_rows(sandbox: duckdb.DuckDBPyConnection, sql: str) -> list[int]:
    with suppress(duckdb.Error):
        query = _SQL["failing_rows"].format(sql=sql, limit=limits.ROWS_LISTED_FOR_A_CAUSE)
        return [row for (row,) in sandbox.execute(query).fetchall()]

    # TRY cannot wrap a window function or error(), so the first such row is found by halving.
    def fails_by(row: int) -> bool:
        with suppress(duckdb.Error):
            sandbox.execute(_SQL["rows_up_to"].format(sql=sql, row=row)).fetchall()
            return False
        return True

    [(last,)] = sandbox.execute("select coalesce(max(pgedb_row), 0) from office").fetchall()
    first = bisect_left(range(last + 1), True, key=fails_by)
    return [first] if 0 < first <= last else []


def _is_one_expression(tree: dict[str, Any]) -> bool:
    if tree["error"] or len(tree["statements"]) != 1:
        return False
    select = tree["statements"][0]["node"]
    return (
        select.keys() == _PLAIN_SELECT
        and select["from_table"]["type"] == "EMPTY"
        and len(select["select_list"]) == 1
        and not any(node.get("class") in _NOT_ALLOWED for node in _nodes(select))
    )


def _columns(tree: Any) -> set[str]:
    return {node["column_names"][0].lower() for node in _nodes(tree) if node.get("class") == "COLUMN_REF"}


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from _nodes(branch)
