"""Commands that link cards and review the links: `match` and `review`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pgedb.cli.options import format_option, warehouse_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.warehouse import Warehouse

if TYPE_CHECKING:
    from pgedb.services.matching import ReviewReport

year_option = click.option(
    "--year", type=click.IntRange(2, 9998), metavar="YEAR", required=True, help="The round."
)
reviewer_option = click.option("--reviewer", help="Who decided, for the history.")


@click.command()
@year_option
@click.option(
    "--threshold",
    type=float,
    help="Count the links at least this likely. Default: as many as are expected, so that errors cancel.",
)
@warehouse_option
@format_option
def match(warehouse: Warehouse, year: int, threshold: float | None, output_format: str) -> None:
    """Link a round's unmatched register and survey cards.

    Loaded and reviewed matches stay as they are. Needs the extra `match`.
    """

    def progress(message: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"{message} ...", err=True)

    report = warehouse.match(year, threshold=threshold, progress=progress)
    print_frame(report.summary, output_format)
    for note in report.notes:
        print_notice(note, output_format)


@click.group()
def review() -> None:
    """Settle doubtful pairs, duplicates and cards out of scope."""


@review.command("export")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@year_option
@click.option("--all-pairs", is_flag=True, help="Add the pairs that are not in doubt, for an audit.")
@click.option("--replace", is_flag=True, help="Overwrite FILE.")
@warehouse_option
def export_review(warehouse: Warehouse, file: Path, year: int, all_pairs: bool, replace: bool) -> None:
    """Write doubtful pairs and likely duplicates, with names, to the workbook FILE."""
    written = warehouse.export_review(file, year, all_pairs=all_pairs, replace=replace)
    click.echo(
        f"Wrote {written['pairs']:,} pair(s) and {written['duplicates']:,} likely duplicate(s) to {file}."
    )


@review.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@reviewer_option
@click.option("--encoding", help="The code page of a text file that is not Unicode, such as cp1256.")
@warehouse_option
def import_review(warehouse: Warehouse, file: Path, reviewer: str | None, encoding: str | None) -> None:
    """Apply the decisions in FILE: all of them, or none."""
    _print_report(warehouse.import_review(file, reviewer=reviewer, encoding=encoding))


@review.command()
@click.argument("batch", type=int, required=False)
@reviewer_option
@warehouse_option
def undo(warehouse: Warehouse, batch: int | None, reviewer: str | None) -> None:
    """Take back the last review, or the review or run of `match` numbered BATCH."""
    _print_report(warehouse.undo(batch, reviewer=reviewer))


@review.command()
@warehouse_option
@format_option
def history(warehouse: Warehouse, output_format: str) -> None:
    """List the runs of `match`, the reviews and the undos."""
    print_frame(warehouse.history(), output_format)


def _print_report(report: ReviewReport) -> None:
    if report.batch is not None:
        click.echo(f"Saved {report.changes:,} change(s) as batch {report.batch}.")
    for note in report.notes:
        click.echo(note)


COMMANDS = [match, review]
