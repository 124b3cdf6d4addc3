"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from pgedb.db.choices import parse_span
from pgedb.errors import QueryError
from pgedb.warehouse import Warehouse

DATABASE_HELP = "The warehouse: a file or a SQLAlchemy URL. Default: PGEDB_DATABASE, else warehouse.duckdb."


def _to_warehouse(context: click.Context, _: click.Parameter, database: str | None) -> Warehouse:
    return Warehouse(database or context.find_root().params.get("database"))


class YearSpan(click.ParamType[Any]):
    """`1962`, `1962-65` or `1962-1965`, as a first and a last year."""

    name = "YEAR[-YEAR]"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, int]:
        try:
            return parse_span(value)
        except QueryError as refused:
            self.fail(str(refused), param, ctx)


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
years_option = click.option(
    "--year", "--years", "years", type=YearSpan(), help="One round, or a span to pool: 1962-65."
)
_FIGURE_OPTIONS = [
    click.option("--province", multiple=True, help="A province, or All."),
    click.option("--series", multiple=True, help="LR, CS or CD."),
    click.option("--basis", multiple=True, help="'de facto' or 'de jure'."),
    click.option("--indicator", multiple=True, help="Such as crude_birth_rate; see the view `indicators`."),
    click.option("--sex", multiple=True, help="male, female or both."),
    click.option("--age-group", multiple=True, help="all, 0, 1-4, 5-9 ... 85+."),
    click.option(
        "--by",
        multiple=True,
        metavar="COLUMN[=VALUE]",
        help="type, district, stratum, cause, month, parity or a kept column. Repeat it to cross columns.",
    ),
    click.option("--ages", metavar="0,5,15,60", help="Use the age groups that begin at these ages."),
]


def figure_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that choose figures of `estimates`."""
    for option in reversed(_FIGURE_OPTIONS):
        command = option(command)
    return command
