"""Options that several commands share."""

import re
from typing import Any

import click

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
        span = re.fullmatch(r"(\d{4})(?:[-–:](\d{2}|\d{4}))?", str(value).strip())
        if not span:
            self.fail(f"'{value}' is not a year or a span such as 1962-65.", param, ctx)
        first, ending = int(span[1]), span[2] or span[1]
        last = int(span[1][: -len(ending)] + ending)
        if last < first:
            self.fail(f"'{value}' ends before it begins.", param, ctx)
        return first, last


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
