"""The command `match`, which links the cards of a round."""

from __future__ import annotations

import click

from pgedb.cli import progress
from pgedb.cli.options import format_option, warehouse_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.warehouse import Warehouse

year_option = click.option(
    "--year", type=click.IntRange(2, 9998), metavar="YEAR", required=True, help="The round."
)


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
    report = warehouse.match(year, threshold=threshold, progress=progress.show)
    print_frame(report.summary, output_format)
    for note in report.notes:
        print_notice(note, output_format)


COMMANDS = [match]
