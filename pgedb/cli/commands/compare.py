"""The command `compare`."""

from typing import Any

import click

from pgedb.cli.options import figure_options, format_option, warehouse_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.warehouse import Warehouse


@click.command()
@click.argument("first_year", type=int)
@click.argument("last_year", type=int)
@figure_options
@warehouse_option
@format_option
def compare(
    warehouse: Warehouse, output_format: str, first_year: int, last_year: int, **filters: Any
) -> None:
    """Print the change in figures between two rounds.

    Its standard error allows for the areas that both rounds share.
    """
    changes = warehouse.compare(first_year, last_year, **filters)
    print_frame(changes, output_format)
    if changes.empty:
        print_notice("The two rounds have no such figure in common.", output_format)


COMMANDS = [compare]
