"""Commands that read a warehouse: `rounds`, `estimates` and `sql`."""

from typing import Any

import click

from pgedb.cli.options import figure_options, format_option, warehouse_option, years_option
from pgedb.cli.output import print_notice, print_rows
from pgedb.cli.streams import read_input
from pgedb.warehouse import Warehouse


@click.command()
@warehouse_option
@format_option
def rounds(warehouse: Warehouse, output_format: str) -> None:
    """List the rounds in the warehouse."""
    with warehouse.reader() as reader:
        found = reader.rows("select * from round_summary order by year")
    print_rows(found.columns, found.rows, output_format)


@click.command()
@years_option
@figure_options
@warehouse_option
@format_option
def estimates(
    warehouse: Warehouse, output_format: str, years: tuple[int, int] | None, **filters: Any
) -> None:
    """Print estimates with standard errors and 95% intervals. Filters can be repeated."""
    from pgedb.services.estimates import estimate_rows

    found = estimate_rows(warehouse, years, **filters)
    print_rows(found.columns, found.rows, output_format)
    if not found.rows:
        print_notice("No figure fits. Growth needs a span of years, as in --years 1962-65.", output_format)


@click.command()
@click.argument("query")
@click.option("--write", is_flag=True, help="Allow the query to change the warehouse.")
@warehouse_option
@format_option
def sql(warehouse: Warehouse, query: str, write: bool, output_format: str) -> None:
    """Run QUERY, read-only unless --write. With `-`, read it from standard input."""
    from pgedb.services.user_sql import run_sql

    found = run_sql(warehouse, read_input() if query == "-" else query, write=write)
    if found.columns:
        print_rows(found.columns, found.rows, output_format, verbatim=True)
    # The query may have dropped the column that marks them.
    if "simulated" not in found.columns:
        with warehouse.reader() as reader:
            years = ", ".join(map(str, reader.simulated_years()))
        if years:
            print_notice(f"Any figure from the cards of {years} is SIMULATED.", output_format)


COMMANDS = [rounds, estimates, sql]
