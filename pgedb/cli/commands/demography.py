"""Demographic commands: life tables, mortality, fertility, adjusted rates, age heaping, results."""

from typing import Any

import click

from pgedb.cli.analysis_options import (
    AGE_SPAN,
    analyse,
    analysis_options,
    choice_option,
    file_option,
    method_option,
)
from pgedb.cli.analysis_output import print_figures, print_life_tables
from pgedb.cli.options import breakdown_options, table_options
from pgedb.cli.output import print_frame
from pgedb.warehouse import Warehouse

series_option = click.option("--series", multiple=True, help="LR, CS or CD. Can be repeated.")
sex_option = choice_option("--sex", "male", "female", "both", help="Default: all that there are.")
open_age_option = click.option(
    "--open-age", type=int, help="The age at which the life table's open group starts."
)
per_option = click.option(
    "--per", type=float, help="With --from: the rates are for this many people, such as 1000."
)
without_option = click.option(
    "--without",
    multiple=True,
    metavar="cause=VALUE",
    help="Leave out the deaths of this cause. Can be repeated.",
)


@click.command("life-table")
@analysis_options("age, and mx, qx or lx, or deaths and population")
@series_option
@sex_option
@method_option
@open_age_option
@breakdown_options
@without_option
@click.option(
    "--summary", is_flag=True, help="Print only e0, the median length of life and the expected sex ratio."
)
@click.option(
    "--adjusted", is_flag=True, help="Use death rates with the denominator that `pgedb adjust` gives."
)
@per_option
@click.option("--factor", type=float, help="With --from: divide the death rates by this adjustment factor.")
@click.option(
    "--sex-ratio-at-birth", type=float, help="With --from: for the expected sex ratio. 1.05 or 105."
)
def life_table(output_format: str, summary: bool, **options: Any) -> None:
    """Build life tables, with standard errors of life expectancy."""
    analysis = analyse(Warehouse.life_tables, Warehouse.life_tables_from, options)
    print_life_tables(analysis, output_format, summary=summary)


@click.command()
@analysis_options("age, and mx or deaths and population; qx at age 0 if known")
@series_option
@sex_option
@breakdown_options
@without_option
@open_age_option
@file_option("--standard", help="A standard population, with age and population. Default: WHO's.")
@per_option
def mortality(output_format: str, **options: Any) -> None:
    """Compute under-five and adult mortality, life expectancy and the age-standardised death rate."""
    print_figures(analyse(Warehouse.mortality, Warehouse.mortality_from, options).figures, output_format)


@click.command()
@analysis_options("age, and asfr or births and women; nLx or net_maternity for net measures")
@series_option
@method_option
@open_age_option
@breakdown_options
@click.option("--sex-ratio-at-birth", type=float, help="Assumed where births have no sex. Default: 1.05.")
@click.option(
    "--standard-sex-ratio", type=float, help="Add the daughters missed, if more boys are recorded than this."
)
@click.option(
    "--marriage-delay", type=int, help="Years by which marriage is put off. Default: 5; 0 for no scenarios."
)
@file_option(
    "--life-table", help="With --from: death rates of females or by sex, as `life-table` reads them."
)
@per_option
def fertility(output_format: str, **options: Any) -> None:
    """Compute fertility, reproduction and intrinsic rates, and the effect of later marriage."""
    print_figures(analyse(Warehouse.fertility, Warehouse.fertility_from, options).figures, output_format)


@click.command()
@analysis_options("year, population, births and deaths")
@series_option
@method_option
@file_option("--fertility", help="With --from: fertility rates by age, to adjust too.")
def adjust(output_format: str, **options: Any) -> None:
    """Adjust rates to the population at which births less deaths equal growth."""
    print_figures(
        analyse(Warehouse.adjusted_rates, Warehouse.adjusted_rates_from, options).figures, output_format
    )


@click.command("age-quality")
@analysis_options("single years of age, with population or deaths")
@series_option
@sex_option
@click.option("--myers-ages", type=AGE_SPAN, help="Whole decades. Default: 10-89.")
@click.option("--whipple-ages", type=AGE_SPAN, help="Whole fives. Default: 23-62.")
def age_quality(output_format: str, **options: Any) -> None:
    """Measure age heaping by Myers' and Whipple's indexes."""
    print_figures(analyse(Warehouse.age_quality, Warehouse.age_quality_from, options).figures, output_format)


@click.command()
@click.option("--refresh", is_flag=True, help="First recompute the results whose rounds have changed.")
@click.option(
    "--delete", type=int, multiple=True, metavar="ID", help="First delete this result. Can be repeated."
)
@click.option("--delete-stale", is_flag=True, help="Delete the results that are stale, after any refresh.")
@table_options
def results(
    warehouse: Warehouse, output_format: str, refresh: bool, delete: tuple[int, ...], delete_stale: bool
) -> None:
    """List the results kept with --save, and whether each is stale."""
    if delete:
        warehouse.delete_results(delete)
    failures = warehouse.refresh_results() if refresh else []
    if delete_stale:
        warehouse.delete_results(warehouse.saved_results().query("stale")["result_id"])
    print_frame(warehouse.saved_results(), output_format)
    if failures and not delete_stale:
        raise click.ClickException("\n".join([*failures, "`pgedb results --delete-stale` removes them."]))
