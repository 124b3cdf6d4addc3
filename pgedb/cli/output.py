"""Prints tables. In csv and json, standard output holds the table and nothing else."""

from __future__ import annotations

import csv
import json
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

from pgedb.spreadsheet_text import as_literal_text

if TYPE_CHECKING:
    import pandas as pd

_SIGNIFICANT_DIGITS = 5


def print_frame(frame: pd.DataFrame, output_format: str) -> None:
    cells = frame.astype(object).where(frame.notna(), None)
    print_rows([str(name) for name in frame.columns], cells.to_numpy().tolist(), output_format)


def print_rows(columns: Sequence[str], rows: Sequence[Sequence[Any]], output_format: str) -> None:
    """Prints a table, and a notice if its column `simulated` is true in any row."""
    {"table": _print_table, "csv": _print_csv, "json": _print_json}[output_format](columns, rows)
    if "simulated" in columns:
        print_simulated_notice([row[columns.index("simulated")] for row in rows], output_format)


def print_simulated_notice(marks: Sequence[object], output_format: str) -> None:
    """`marks` says of each row printed whether it is simulated."""
    if any(marks):
        figures = "These figures" if all(marks) else "Some of these figures"
        print_notice(f"{figures} come from SIMULATED cards, and describe no real population.", output_format)


def print_notice(message: str, output_format: str) -> None:
    """A remark that belongs with a table: under it for readers, on standard error for programs."""
    click.echo(message, err=output_format != "table")


def _print_csv(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for row in (columns, *rows):
        writer.writerow(as_literal_text(cell) if isinstance(cell, str) else cell for cell in row)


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


def _print_table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    laid_out = [_lay_out(name, [row[place] for row in rows]) for place, name in enumerate(columns)]
    click.echo("\n".join("  ".join(line).rstrip() for line in zip(*laid_out, strict=True)))


def _lay_out(name: str, cells: Sequence[Any]) -> list[str]:
    texts = [_readable(cell) for cell in cells]
    width = max(map(len, [name, *texts]))
    numeric = any(isinstance(cell, int | float | Decimal) and not isinstance(cell, bool) for cell in cells)
    rule = "-" * (len(name) if name == "note" else width)
    return [text.rjust(width) if numeric else text.ljust(width) for text in (name, rule, *texts)]


def _readable(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float) and math.isfinite(cell):
        if cell.is_integer():
            return f"{cell:,.0f}" if abs(cell) >= 10_000 else f"{cell:.0f}"
        decimals = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(cell)))
        return f"{cell:,.{max(decimals, 2) if decimals > 0 else 0}f}"
    return "".join(character if character.isprintable() else " " for character in str(cell))
