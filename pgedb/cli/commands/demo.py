"""The `demo` command."""

import click

from pgedb.cli.options import format_option, warehouse_option
from pgedb.cli.output import print_notice, print_rows
from pgedb.warehouse import Warehouse

_HEADLINES = """
    select year, series, indicator, estimate, se, ci_low, ci_high, unit, simulated
    from estimates
    where province = 'All' and sex = 'both' and basis = 'de facto' and series = 'CD' and indicator in (
        'crude_birth_rate', 'crude_death_rate', 'infant_mortality_rate', 'total_fertility_rate'
    )
    order by indicator, year
"""


@click.command()
@warehouse_option
@format_option
def demo(warehouse: Warehouse, output_format: str) -> None:
    """Build a warehouse of simulated cards on the real PGE design, and print its headline rates."""
    from pgedb.services.demo import build_demo

    done = "Built" if build_demo(warehouse) else "Found"
    print_notice(
        f"{done} the demo in {warehouse.location}: simulated cards for 1962-65 on the real PGE design.\n"
        "The papers' own figures are in the tables named published_*.\n",
        output_format,
    )
    with warehouse.reader() as reader:
        headlines = reader.rows(_HEADLINES)
    print_rows(headlines.columns, headlines.rows, output_format)


COMMANDS = [demo]
