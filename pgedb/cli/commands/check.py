"""The command `check`."""

from collections import Counter
from itertools import groupby
from typing import Any

import click

from pgedb.cli.options import table_options, years_option
from pgedb.cli.output import print_notice, print_rows, print_simulated_notice
from pgedb.cli.terminal import echo
from pgedb.warehouse import Warehouse

_SHOWN_FOR_A_CHECK = 10
_IN_TABLE = ("year", "severity", "check_name", "province", "area", "system", "event", "count", "denominator")


@click.command()
@years_option("One round, or a span: 1962-65.")
@click.option("--all", "everything", is_flag=True, help="List every finding, and the checks that found none.")
@click.option("--strict", is_flag=True, help="Exit with 1 on warnings too, not only on errors.")
@table_options
def check(
    warehouse: Warehouse, years: tuple[int, int] | None, everything: bool, strict: bool, output_format: str
) -> None:
    """List data that loaded but looks wrong. Exits with 1 if any finding is an error."""
    from pgedb.services.checks import check_rows

    found = check_rows(warehouse, years)
    rows = found.records()
    shown = [row for row in rows if everything or row["status"] == "failed"]
    if output_format == "table":
        _print_table(shown, shortened=not everything)
        print_simulated_notice([row["simulated"] for row in rows], output_format)
    else:
        print_rows(found.columns, [list(row.values()) for row in shown], output_format)

    tally = Counter(row["severity"] if row["status"] == "failed" else row["status"] for row in rows)
    summary = (
        f"Errors: {tally['error']}. Warnings: {tally['warning']}. Checks passed: {tally['passed']}; "
        f"not applicable: {tally['not applicable']}."
    )
    print_notice(summary if rows else "The warehouse has no rounds to check.", output_format)
    if tally["error"] or (strict and tally["warning"]):
        raise click.exceptions.Exit(1)


def _print_table(rows: list[dict[str, Any]], *, shortened: bool) -> None:
    shown = []
    for _, group in groupby(rows, key=lambda row: (row["year"], row["check_name"])):
        shown += list(group)[: _SHOWN_FOR_A_CHECK if shortened else None]
    if shown:
        cells = [[*(row[name] for name in _IN_TABLE), row["status"], row["message"]] for row in shown]
        print_rows([*_IN_TABLE, "status", "note"], cells, "table")
    if len(shown) < len(rows):
        echo(f"{len(rows) - len(shown):,} more findings of the same kinds: add --all to list them.")
