"""The `demo` command."""

import click

from pgedb.cli.options import table_options
from pgedb.cli.output import print_notice, print_rows
from pgedb.db.statements import Statements
from pgedb.warehouse import Warehouse

_SQL = Statements(__file__)


@click.command()
@table_options
def demo(warehouse: Warehouse, output_format: str) -> None:
    """Build a warehouse of simulated cards on the real PGE design, and print its headline rates."""
    done = "Built" if warehouse.demo() else "Found"
    print_notice(
        f"{done} the demo in {warehouse.location}: simulated cards for 1962-65 on the real PGE design.\n"
        "The papers' own figures are in the tables named published_*.\n",
        output_format,
    )
    with warehouse.reader() as reader:
        headlines = reader.rows(_SQL["headlines"])
    print_rows(headlines.columns, headlines.rows, output_format)
