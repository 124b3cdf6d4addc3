"""Commands that link cards: `match`, and `review`, with which clerks settle what it leaves in doubt."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pgedb.cli import progress
from pgedb.cli.options import table_options, warehouse_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.cli.terminal import echo
from pgedb.warehouse import Warehouse

if TYPE_CHECKING:
    from pgedb.services.matching import ReviewReport

reviewer_option = click.option("--reviewer", help="Who decided, for the history.")
_WRITTEN = {
    "pairs": "pair(s)",
    "duplicates": "likely duplicate(s)",
    "lists": "link(s) to other lists",
    "unmatched": "unmatched card(s)",
}


@click.group()
def review() -> None:
    """Settle doubtful pairs and duplicates at the desk, and unmatched cards in the field."""


@review.command("export")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--year", type=int, required=True, help="The round.")
@click.option("--all-pairs", is_flag=True, help="Add the pairs that are not in doubt, for an audit.")
@click.option("--unmatched", is_flag=True, help="List instead the cards to verify in the field, by area.")
@click.option("--replace", is_flag=True, help="Overwrite FILE.")
@warehouse_option
def export_review(warehouse: Warehouse, file: Path, year: int, **options: bool) -> None:
    """Write doubtful pairs and likely duplicates, with names, to the workbook FILE."""
    written = warehouse.export_review(file, year, **options)
    counts = " and ".join(f"{rows:,} {_WRITTEN[sheet]}" for sheet, rows in written.items())
    echo(f"Wrote {counts} to {file}.")


@review.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@reviewer_option
@click.option("--overrule", is_flag=True, help="Apply even the decisions that contradict another reviewer's.")
@click.option("--encoding", help="The code page of a text file that is not Unicode, such as cp1256.")
@warehouse_option
def import_review(warehouse: Warehouse, file: Path, **options: Any) -> None:
    """Apply the decisions in FILE: all of them, or none."""
    _print_report(warehouse.import_review(file, **options))


@review.command()
@click.argument("batch", type=int, required=False)
@reviewer_option
@warehouse_option
def undo(warehouse: Warehouse, batch: int | None, reviewer: str | None) -> None:
    """Take back the last review, or the review or run of `match` numbered BATCH."""
    _print_report(warehouse.undo(batch, reviewer=reviewer))


@review.command()
@table_options
def history(warehouse: Warehouse, output_format: str) -> None:
    """List the runs of `match`, the reviews and the undos."""
    print_frame(warehouse.history(), output_format)


def _print_report(report: ReviewReport) -> None:
    if report.batch is not None:
        echo(f"Saved {report.changes:,} change(s) as batch {report.batch}.")
    for note in report.notes:
        echo(note)


@click.command()
@click.option("--year", type=click.IntRange(2, 9998), metavar="YEAR", required=True, help="The round.")
@click.option(
    "--threshold",
    type=float,
    help="Count the links at least this likely. Default: as many as are expected, so that errors cancel.",
)
@click.option(
    "--within",
    type=click.Choice(["area", "district", "stratum"]),
    default="area",
    show_default=True,
    help="Compare cards across the areas of a district or stratum, to catch boundary errors.",
)
@click.option(
    "--neighbours",
    type=click.Path(exists=True, dir_okay=False),
    metavar="FILE",
    help="Compare cards with those of neighbouring areas too. FILE has the columns area and neighbour.",
)
@table_options
def match(warehouse: Warehouse, output_format: str, **options: Any) -> None:
    """Link a round's unmatched register and survey cards.

    Loaded and reviewed matches stay as they are. Needs the extra `match`.
    """
    report = warehouse.match(progress=progress.show, **options)
    print_frame(report.summary, output_format)
    for note in report.notes:
        print_notice(note, output_format)
