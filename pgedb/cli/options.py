"""Options that several commands share."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import click

from pgedb.db.choices import age_cuts, parse_span
from pgedb.errors import QueryError
from pgedb.warehouse import Warehouse

Option = Callable[[Callable[..., Any]], Callable[..., Any]]
DATABASE_HELP = "The warehouse: a file or a SQLAlchemy URL. Default: PGEDB_DATABASE, else warehouse.duckdb."


def _to_warehouse(context: click.Context, _: click.Parameter, database: str | None) -> Warehouse:
    return Warehouse(database or context.find_root().params.get("database"))


class Parsed(click.ParamType[Any]):
    """Text of the form `name`, which `parse` reads or refuses with a `QueryError`."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(str(value))
        except QueryError as refused:
            self.fail(str(refused), param, ctx)


def together(*options: Option) -> Option:
    """Several options as one, in the order in which help lists them."""
    return lambda command: reduce(lambda decorated, option: option(decorated), reversed(options), command)


def years_option(help: str = "One round, or a span to pool: 1962-65.") -> Option:
    return click.option("--year", "--years", "years", type=YEAR_SPAN, help=help)


YEAR_SPAN = Parsed("YEAR[-YEAR]", parse_span)
warehouse_option = click.option(
    "--db", "warehouse", metavar="PATH|URL", callback=_to_warehouse, help=DATABASE_HELP
)
format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="csv and json keep full precision.",
)
# For a command that reads the warehouse and prints a table.
table_options = together(warehouse_option, format_option)
breakdown_options = together(
    click.option(
        "--by",
        multiple=True,
        metavar="COLUMN[=VALUE]",
        help="type, district, stratum, cause, month, parity or a kept column. Repeat it to cross columns.",
    ),
    click.option(
        "--ages",
        type=Parsed("AGE,AGE,...", age_cuts),
        help="The first age of each group, such as 0,1,5,15,60.",
    ),
)
# The options that choose figures of `estimates`.
figure_options = together(
    click.option("--province", multiple=True, help="A province, or All."),
    click.option("--series", multiple=True, help="LR, CS or CD."),
    click.option("--basis", multiple=True, help="'de facto' or 'de jure'."),
    click.option("--indicator", multiple=True, help="Such as crude_birth_rate; see the view `indicators`."),
    click.option("--sex", multiple=True, help="male, female or both."),
    click.option("--age-group", multiple=True, help="all, 0, 1-4, 5-9 ... 85+."),
    breakdown_options,
)
