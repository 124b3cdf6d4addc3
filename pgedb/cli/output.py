"""Prints tables. In csv and json, standard output holds the table and nothing else."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from pgedb.cli import progress, terminal
from pgedb.cli.json_rows import json_line_sql, json_lines, write_json_array
from pgedb.db.quoting import identifier
from pgedb.spreadsheet_text import ROWS_AT_ONCE, csv_line_sql, write_csv

if TYPE_CHECKING:
    import pandas as pd

# The formats whose lines DuckDB can write itself.
LINE_SQL: dict[str, Callable[[Sequence[str]], str]] = {
    "csv": lambda columns: csv_line_sql(map(identifier, columns)),
    "json": json_line_sql,
}


def print_frame(frame: pd.DataFrame, output_format: str, **layout: Any) -> None:
    """Takes the options of `print_rows`."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    print_rows([str(name) for name in frame.columns], rows, output_format, **layout)


def print_rows(
    columns: Sequence[str],
    rows: Sequence[Sequence[Any]],
    output_format: str,
    *,
    sections: Sequence[str] = (),
    verbatim: bool = False,
) -> None:
    """Prints a table, and a notice if its column `simulated` is true in any row.

    For readers it is condensed as `figure_table` says, unless every cell is wanted `verbatim`.
    """
    progress.hide()
    if output_format == "csv":
        write_csv(sys.stdout, [columns, *rows])
    elif output_format == "json":
        write_json_array(sys.stdout, json_lines(columns, rows))
    elif verbatim:
        _print_every_cell(columns, rows)
    else:
        from pgedb.cli.figure_table import figure_table

        cells: dict[str, Sequence[Any]] = dict(zip(columns, zip(*rows, strict=True), strict=False))
        terminal.print_lines(figure_table(cells, terminal.known_width() or terminal.USUAL_WIDTH, sections))
    if "simulated" in columns:
        place = columns.index("simulated")
        print_simulated_notice([row[place] for row in rows], output_format)


def print_finished_lines(columns: Sequence[str], rows: Sequence[Sequence[Any]], output_format: str) -> None:
    """Each row is a line from one of `LINE_SQL`, and whether it is simulated."""
    progress.hide()
    lines = [line for line, _ in rows]
    if output_format == "json":
        write_json_array(sys.stdout, lines)
    else:
        write_csv(sys.stdout, [columns])
        for start in range(0, len(lines), ROWS_AT_ONCE):
            sys.stdout.write("\n".join(lines[start : start + ROWS_AT_ONCE]) + "\n")
    print_simulated_notice([simulated for _, simulated in rows], output_format)


def print_simulated_notice(marks: Sequence[object], output_format: str) -> None:
    """`marks` says of each row printed whether it is simulated."""
    if any(marks):
        figures = "These figures" if all(marks) else "Some of these figures"
        print_notice(f"{figures} come from SIMULATED cards, and describe no real population.", output_format)


def print_notice(message: str, output_format: str) -> None:
    """A remark that belongs with a table: under it for readers, on standard error for programs."""
    if output_format == "table" and (width := terminal.known_width()):
        message = "\n".join(part for line in message.split("\n") for part in terminal.wrapped(line, width))
    terminal.echo(message, err=output_format != "table")


def _print_every_cell(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """In a pipe, each row is one line, however long."""
    from pgedb.cli.digits import all_readable, is_number, kinds_of, readable
    from pgedb.cli.layout import Column, table

    shown = []
    for place, name in enumerate(columns):
        cells = [row[place] for row in rows]
        is_numeric = any(map(is_number, kinds_of(cells)))
        shown.append(Column(readable(name), all_readable(cells), is_numeric=is_numeric))
    terminal.print_lines(table(shown, terminal.known_width() or sys.maxsize))
