"""Commands that test the dual-system estimate: `trust` and `growth-balance`."""

import re
from pathlib import Path
from typing import Any

import click

from pgedb.cli.options import YearSpan, format_option, warehouse_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.warehouse import Warehouse


@click.command()
@click.option("--year", type=int, help="One round. Default: each.")
@click.option("--province", default="All", show_default=True, help="A province, or All.")
@click.option("--indicator", multiple=True, help="Figures to vary. Default: the totals and crude rates.")
@click.option(
    "--dependence",
    type=float,
    multiple=True,
    metavar="ODDS_RATIO",
    help="Dependence between the systems to try; 1 is none. Can be repeated. Default: 0.5, 1.5, 2.",
)
@warehouse_option
@format_option
def trust(warehouse: Warehouse, year: int | None, output_format: str, **options: Any) -> None:
    """Show how the dual-system estimate moves with doubtful links, dependence and unequal capture."""
    from pgedb.services.trust import trust

    found = trust(warehouse, year, **options)
    print_frame(found, output_format)
    if found.empty:
        print_notice(
            "There is no such figure in series CD, which needs cards of both systems.", output_format
        )


def _to_ages(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    ages = re.fullmatch(r"(\d{1,3})[-–:](\d{1,3})", text.strip())
    if not ages:
        raise click.BadParameter(f"'{text}' is not a range of ages such as 15-64.", context, option)
    return int(ages[1]), int(ages[2])


@click.command("growth-balance")
@click.option(
    "--from",
    "source",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Read a table, and not the warehouse: age, pop1, pop2, deaths, [migrants], [date1, date2].",
)
@click.option("--interval", type=float, help="With --from: years between the counts, in place of the dates.")
@click.option("--annual", is_flag=True, help="With --from: deaths and migrants are a year's, not totals.")
@click.option("--migration", is_flag=True, help="With --from: allow for the net arrivals in `migrants`.")
@click.option("--years", type=YearSpan(), help="The rounds of the two counts. Default: the first and last.")
@click.option("--province", multiple=True, help="A province, or All.")
@click.option("--series", multiple=True, help="LR, CS or CD.")
@click.option("--ages", callback=_to_ages, metavar="FROM-TO", help="Ages to fit the line to. Default: 5-84.")
@click.option("--points", is_flag=True, help="Print each age's point, to judge the fit.")
@warehouse_option
@format_option
def growth_balance(warehouse: Warehouse, source: Path | None, output_format: str, **options: Any) -> None:
    """Estimate the completeness of death records from two counts by age, with no matching."""
    from pgedb.services.demography import completeness

    given: dict[str, Any] = {
        name: value for name, value in options.items() if value or isinstance(value, float)
    }
    for name in ("years", "province", "series") if source else ("interval", "annual", "migration"):
        if name in given:
            raise click.UsageError(f"--{name} applies only {'without' if source else 'with'} --from.")
    found = (
        completeness.growth_balance_from(source, **given)
        if source
        else completeness.growth_balance(warehouse, **given)
    )
    print_frame(found, output_format)


COMMANDS = [trust, growth_balance]
