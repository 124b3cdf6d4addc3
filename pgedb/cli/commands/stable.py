"""Commands on the Coale-Demeny models: `stable` and `model-table`."""

from typing import Any

import click

from pgedb.cli.analysis_options import (
    PROPORTION,
    PROPORTION_BY_SEX,
    analyse,
    analysis_options,
    choice_option,
    given,
    method_option,
    usable,
)
from pgedb.cli.analysis_output import print_figures, print_life_tables
from pgedb.cli.options import format_option
from pgedb.warehouse import Warehouse

_SUBJECT = ("warehouse", "source", "years", "province", "basis", "save", "sex")
_FILE_OPTIONS = ("mapping", "encoding", "sheet")
_MEAN_AGE_HELP = "For the gross reproduction rate, and in a projected decline. Default: 29."
_family_option = choice_option("--family", "West", "North", "East", "South", help="Default: West.")
_SENSITIVITY: dict[str, Any] = {
    "under": (5, 10, 15, 20, 25, 30, 35),
    "growth_shifts": (-0.005, 0, 0.005),
    "decline_years": (0, 10, 20),
}


@click.command()
@analysis_options("age and population or percent; growth_rate unless given here")
@click.option("--observed", type=PROPORTION, help="Use this share or child-woman ratio, and read no data.")
@click.option("--gross-reproduction-rate", type=float, help="Fit this in place of ages, and read no data.")
@choice_option("--sex", "male", "female", help="With --from or --observed: whose ages they are.")
@click.option(
    "--under", type=int, multiple=True, help="Fit the share under this age. Can be repeated. Default: 35."
)
@click.option("--child-woman-ratio", is_flag=True, help="Fit children under 5 to women 15-49.")
@click.option(
    "--growth-rate",
    "growth_rates",
    type=PROPORTION_BY_SEX,
    multiple=True,
    help="0.021, 2.1%, or 1.9%/2.1% for males/females. Can be repeated. Default: the rounds' own growth.",
)
@click.option(
    "--growth-shift",
    "growth_shifts",
    type=PROPORTION,
    multiple=True,
    help="Add to the growth rate. Can be repeated.",
)
@click.option(
    "--decline-years", type=int, multiple=True, help="Mortality has fallen for this long. Can be repeated."
)
@click.option("--pace", type=float, help="Years of life gained in each year of the decline. Default: 1.")
@click.option(
    "--growth-span", type=int, help="The growth rate is the mean of this many past years. Default: 0."
)
@click.option("--mean-age-of-childbearing", type=float, help=_MEAN_AGE_HELP)
@click.option(
    "--factors", type=float, nargs=2, metavar="BIRTH DEATH", help="Divide the stable rates by these instead."
)
@click.option(
    "--sensitivity", is_flag=True, help="Vary the age, the growth rate and the length of the decline."
)
@click.option("--sex-ratio-at-birth", type=float, help="To combine the sexes. Default: 1.05.")
@_family_option
@method_option
def stable(output_format: str, observed: float | None, sensitivity: bool, **options: Any) -> None:
    """Estimate birth and death rates from an age distribution and a growth rate."""
    subject = {name: options.pop(name) for name in (*_SUBJECT, *_FILE_OPTIONS)}
    varied, typed = dict(_SENSITIVITY if sensitivity else {}), given(options)
    if "gross_reproduction_rate" in typed:
        varied.pop("under", None)
    assumptions = varied | typed
    if assumptions.get("child_woman_ratio"):
        assumptions.setdefault("under", ())
    if observed is None and "gross_reproduction_rate" not in typed:
        analysis = analyse(
            Warehouse.stable_estimates, Warehouse.stable_estimates_from, subject, **assumptions
        )
    else:
        del subject["warehouse"]
        why_not = f"does not go with {'--gross-reproduction-rate' if observed is None else '--observed'}"
        chosen = usable(Warehouse.stable_estimates_given, subject, why_not)
        analysis = Warehouse.stable_estimates_given(observed, **chosen, **assumptions)
    print_figures(analysis.stable_estimates, output_format)


@click.command("model-table")
@click.option("--level", type=float, help="From 1 to 25, whole or not.")
@click.option("--life-expectancy", type=float, help="At birth, in place of a level.")
@_family_option
@choice_option("--sex", "male", "female", help="Default: each.")
@click.option("--growth-rate", type=PROPORTION, help="Add the stable population of this growth rate.")
@click.option("--gross-reproduction-rate", type=float, help="Add the stable population of this rate instead.")
@click.option("--mean-age-of-childbearing", type=float, help="For the gross reproduction rate. Default: 29.")
@click.option("--summary", is_flag=True, help="Print only e0 and the stable population's rates.")
@method_option
@format_option
def model_table(output_format: str, summary: bool, **options: Any) -> None:
    """Print a Coale-Demeny model life table, or its stable population."""
    analysis = Warehouse.model_life_tables(**given(options))
    print_life_tables(analysis, output_format, summary=summary)
