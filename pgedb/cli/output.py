"""Prints tables. In csv and json, standard output holds the table and nothing else."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from pgedb.cli import progress, terminal
from pgedb.spreadsheet_text import ROWS_AT_ONCE, write_csv

if TYPE_CHECKING:
    import pandas as pd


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
        _print_json(columns, rows)
    elif verbatim:
        _print_every_cell(columns, rows)
    else:
        from pgedb.cli.figure_table import figure_table

        cells: dict[str, Sequence[Any]] = {name: [row[at] for row in rows] for at, name in enumerate(columns)}
        terminal.print_lines(figure_table(cells, terminal.known_width() or terminal.USUAL_WIDTH, sections))
    if "simulated" in columns:
        print_simulated_notice([row[columns.index("simulated")] for row in rows], output_format)


def print_csv_lines(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Each row is a finished line, and whether it is simulated."""
    progress.hide()
    write_csv(sys.stdout, [columns])
    for start in range(0, len(rows), ROWS_AT_ONCE):
        sys.stdout.write("\n".join([line for line, _ in rows[start : start + ROWS_AT_ONCE]]) + "\n")
    print_simulated_notice([simulated for _, simulated in rows], "csv")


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


def _print_json(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    # A join can repeat a name, and an object would keep only the last.
    keys = [f"{name}_{place}" if name in columns[:place] else name for place, name in enumerate(columns)]
    records = (dict(zip(keys, map(_json_value, row), strict=True)) for row in rows)
    lines = (json.dumps(record, default=str, ensure_ascii=False) for record in records)
    click.echo("[" + ",\n ".join(lines) + "]")


def _json_value(cell: Any) -> Any:
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    return cell


def _print_every_cell(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """In a pipe, each row is one line, however long."""
    from pgedb.cli.digits import is_number, readable
    from pgedb.cli.layout import Column, table

    shown = []
    for place, name in enumerate(columns):
        cells = [row[place] for row in rows]
        shown.append(
            Column(readable(name), list(map(readable, cells)), is_numeric=any(map(is_number, cells)))
        )
    terminal.print_lines(table(shown, terminal.known_width() or sys.maxsize))
