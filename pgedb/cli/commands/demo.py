"""The `demo` command."""

import click

from pgedb.cli.options import table_options
from pgedb.cli.output import print_frame, print_notice
from pgedb.warehouse import Warehouse

_HEADLINES = ["crude_birth_rate", "crude_death_rate", "infant_mortality_rate", "total_fertility_rate"]
_SHOWN = ["year", "series", "indicator", "estimate", "se", "ci_low", "ci_high", "unit", "simulated"]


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
    rates = warehouse.estimates(
        province="All", series="CD", basis="de facto", indicator=_HEADLINES, sex="both"
    )
    print_frame(rates[_SHOWN].sort_values(["indicator", "year"]), output_format)
