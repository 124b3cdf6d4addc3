"""Commands that test the dual-system estimate: `trust`, `lists` and `growth-balance`."""

from typing import Any

import click

from pgedb.cli.analysis_options import AGE_SPAN, analyse, choice_option, reading_options, source_option
from pgedb.cli.options import table_options, years_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.db.choices import Period, span_text
from pgedb.warehouse import Warehouse


@click.command()
@years_option("One round, or each of a span: 1962-65. Default: all.")
@click.option("--province", default="All", show_default=True, help="A province, or All.")
@click.option("--indicator", multiple=True, help="Figures to vary. Default: the totals and crude rates.")
@click.option(
    "--dependence",
    type=float,
    multiple=True,
    metavar="ODDS_RATIO",
    help="Dependence between the systems to try; 1 is none. Can be repeated. Default: 0.5, 1.5, 2.",
)
@table_options
def trust(warehouse: Warehouse, years: Period | None, output_format: str, **options: Any) -> None:
    """Show how the dual-system estimate moves with doubtful links, dependence and unequal capture."""
    found = warehouse.trust(years and span_text(years), **options)
    print_frame(found, output_format)
    if found.empty:
        print_notice(
            "There is no such figure in series CD, which needs cards of both systems.", output_format
        )


@click.command()
@click.option("--year", type=int, help="The round, loaded with `other_lists` in its mapping.")
@click.option("--province", help="One province. Default: All.")
@click.option(
    "--event", multiple=True, help="birth, death or stillbirth. Default: each that a third list has."
)
@source_option("0 or 1 for each list, [count]")
@click.option(
    "--list",
    "columns",
    multiple=True,
    metavar="COLUMN",
    help="With --from: a list's column. Repeat it for each. Default: all the columns of 0 and 1.",
)
@reading_options
@table_options
def lists(output_format: str, **options: Any) -> None:
    """Estimate the total from three or more lists, under each way in which they may be dependent."""
    if options["year"] is None and options["source"] is None:
        raise click.UsageError("Name a round with --year, or a table with --from.")
    report = analyse(Warehouse.lists, Warehouse.lists_from, options)
    print_frame(report.models, output_format)
    for note in report.notes:
        print_notice(note, output_format)


@click.command("growth-balance")
@source_option("age, pop1, pop2, deaths, [migrants], [date1, date2]")
@reading_options
@choice_option("--sex", "male", "female", "both", help="With --from: only the rows of this sex.")
@click.option("--interval", type=float, help="With --from: years between the counts, in place of the dates.")
@click.option("--annual", is_flag=True, help="With --from: deaths and migrants are a year's, not totals.")
@click.option("--migration", is_flag=True, help="With --from: allow for the net arrivals in `migrants`.")
@years_option("The rounds of the two counts. Default: the first and last.")
@click.option("--province", multiple=True, help="A province, or All.")
@click.option("--series", multiple=True, help="LR, CS or CD.")
@click.option("--ages", type=AGE_SPAN, metavar="FROM-TO", help="Ages to fit the line to. Default: 5-84.")
@click.option("--points", is_flag=True, help="Print each age's point, to judge the fit.")
@table_options
def growth_balance(output_format: str, **options: Any) -> None:
    """Estimate the completeness of death records from two counts by age, with no matching."""
    print_frame(analyse(Warehouse.growth_balance, Warehouse.growth_balance_from, options), output_format)
