"""Commands that show how the figures are made: `steps` and `explain`."""

from typing import Any

import click

from pgedb.cli.options import figure_options, table_options, years_option
from pgedb.cli.output import print_frame, print_notice, print_rows
from pgedb.cli.terminal import echo, text_width
from pgedb.db.choices import span_text
from pgedb.warehouse import Warehouse

_ROWS_AT_A_TERMINAL = 100


@click.command()
@click.argument("name", required=False)
@click.option("--sql", "as_sql", is_flag=True, help="Print the step's compiled SQL, and not its rows.")
@years_option("Only the rows of these rounds.")
@click.option(
    "--limit", type=click.IntRange(min=0), help="At most this many rows. A table shows 100 by default."
)
@table_options
def steps(
    warehouse: Warehouse,
    output_format: str,
    name: str | None,
    as_sql: bool,
    years: tuple[int, int] | None,
    limit: int | None,
) -> None:
    """List the steps of the SQL, or print one's rows or SQL."""
    from pgedb.services.steps import step_rows

    if as_sql:
        if name is None:
            raise click.UsageError("Name the step whose SQL you want, as in: pgedb steps estimates --sql")
        echo(warehouse.step_sql(name))
        return
    shown = _ROWS_AT_A_TERMINAL if limit is None and name and output_format == "table" else limit
    found = step_rows(warehouse, name, span_text(years) if years else None, shown)
    if name is None and output_format == "table":
        for step, layer, is_view, _, reads, description in found.rows:
            about = click.wrap_text(
                f"{description}\n\nReads: {reads or 'nothing'}.", text_width(), "    ", "    ", True
            )
            echo(f"{step}  ({layer}, {'view' if is_view else 'step'})\n" + about.replace("\n\n", "\n"))
        return
    print_rows(found.columns, found.rows, output_format, verbatim=True)
    if limit is None and len(found.rows) == shown:
        print_notice(f"These are the first {shown} rows. --limit or --format csv gives more.", output_format)


@click.command()
@years_option()
@figure_options
@table_options
def explain(warehouse: Warehouse, output_format: str, **choices: Any) -> None:
    """Work one figure through, from its cards to its interval.

    As csv or json, one row is an area: its weighted numerator and denominator, and its deviation.
    """
    from pgedb.cli.explanation import print_explanation

    explanation = warehouse.explain(**choices)
    if output_format == "table":
        print_explanation(explanation)
        return
    print_frame(explanation.areas, output_format)
    for note in dict.fromkeys(filter(None, (figure["status_note"] for figure in explanation.figures))):
        print_notice(note, output_format)
