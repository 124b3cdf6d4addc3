"""Commands that read a warehouse: `rounds`, `estimates`, `sql` and `compare`."""

from collections.abc import Iterator
from typing import Any

import click

from pgedb.cli.options import figure_options, table_options, years_option
from pgedb.cli.output import LINE_SQL, print_finished_lines, print_frame, print_notice, print_rows
from pgedb.cli.streams import read_input
from pgedb.warehouse import Warehouse


@click.command()
@table_options
def rounds(warehouse: Warehouse, output_format: str) -> None:
    """List the rounds in the warehouse."""
    with warehouse.reader() as reader:
        found = reader.rows("select * from round_summary order by year")
    print_rows(found.columns, found.rows, output_format)


@click.command()
@years_option()
@figure_options
@table_options
def estimates(
    warehouse: Warehouse, output_format: str, years: tuple[int, int] | None, **filters: Any
) -> None:
    """Print estimates with standard errors and 95% intervals. Filters can be repeated."""
    from pgedb.services.estimates import estimate_lines, estimate_rows

    if output_format in LINE_SQL and warehouse.location.path:
        found = estimate_lines(warehouse, LINE_SQL[output_format], years, **filters)
        print_finished_lines(found.columns, found.rows, output_format)
    else:
        found = estimate_rows(warehouse, years, **filters)
        print_rows(found.columns, found.rows, output_format)
    if not found.rows:
        print_notice(" ".join(["No figure fits.", *_likely_causes(filters)]), output_format)


def _likely_causes(filters: dict[str, Any]) -> Iterator[str]:
    from pgedb.catalogue.indicators import indicators

    for name in filters["indicator"]:
        if needs := indicators()[name.casefold()].needs:
            yield f"{name} needs {' and '.join(needs)}."
    if filters["by"]:
        yield "A breakdown gives only the figures whose events record its columns."
    if filters["age_group"]:
        yield "Age groups are written all, 0, 1-4, 5-9 and so on to 85+, unless --ages gives others."
    yield "Without filters, the command lists every figure that the rounds support."


@click.command()
@click.argument("query")
@click.option("--write", is_flag=True, help="Allow the query to change the warehouse.")
@table_options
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


@click.command()
@click.argument("first_year", type=int)
@click.argument("last_year", type=int)
@figure_options
@table_options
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
