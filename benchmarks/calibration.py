"""Bias, standard errors and coverage over many simulated surveys: python -m benchmarks.calibration

Surveys are loaded as the years of a warehouse, so the figures come from the views that users query.
"""

import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np
import pandas as pd
from scipy.stats import t as student
from sqlalchemy import update

from benchmarks.timing import progress, rounded
from pgedb import Warehouse
from pgedb.cli.options import format_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.db.views import compose
from pgedb.models import Round
from pgedb.services.demography import life_tables
from pgedb.simulation import Design, Scenario, pge_design, regular_design, simulate
from pgedb.simulation.demo import pge_scenarios

ESTIMATORS = ("chandra-deming", "chapman", "pooled-by-stratum")
RATES = ("crude_birth_rate", "crude_death_rate", "infant_mortality_rate", "total_fertility_rate")
INDICATORS = (*RATES, "life_expectancy")
_FIRST_YEAR = 1801
_SURVEYS_IN_A_WAREHOUSE = 50
_HEADLINE = {"province": "All", "series": "CD", "sex": "both"}
_FIGURE = ["year", "indicator", "estimate", "se", "df", "ci_low", "ci_high"]


@dataclass(frozen=True)
class Study:
    """A study that looks only for a large bias needs just a `share` of the surveys."""

    design: Design
    scenario: Scenario | Mapping[str, Scenario]
    estimators: tuple[str, ...] = ESTIMATORS[:1]
    with_paper_formula: bool = False
    share: float = 1


def studies() -> dict[str, Study]:
    pge = pge_design()
    # The extensions belong to 1962, and the surveys here have other years.
    pge = Design(pge.strata, pge.areas.drop(columns=["population_before_extension", "extended_on"]))

    def of_1963(dependence: float) -> dict[str, Scenario]:
        # Heaping is left out: it moves people between age groups, and no estimator claims to undo that.
        return {
            province: replace(scenario, area_variation=0.15, age_heaping=0, dependence=dependence)
            for province, scenario in pge_scenarios(pge)[1963].items()
        }

    small_areas = regular_design(200, people_per_area=900)
    poor_fieldwork = Scenario(lr_completeness=0.6, cs_completeness=0.6)
    return {
        "pge": Study(pge, of_1963(dependence=1), with_paper_formula=True),
        "200-areas": Study(small_areas, Scenario(), ESTIMATORS, with_paper_formula=True),
        "200-areas-low-completeness": Study(small_areas, poor_fieldwork, ESTIMATORS, share=0.25),
        **{f"pge-dependence-{odds:g}": Study(pge, of_1963(odds), share=0.25) for odds in (0.5, 2, 4)},
    }


def survey_results(study: Study, surveys: int, seed: int) -> pd.DataFrame:
    """A row for each survey, estimator, variance formula and indicator, with its interval and the truth."""
    scenarios = dict.fromkeys(range(_FIRST_YEAR, _FIRST_YEAR + surveys), study.scenario)
    rounds = simulate(study.design, scenarios, seed=seed, fresh_areas=True)
    truth = rounds.truth.query("province == 'All' and sex == 'both'")[["year", "indicator", "truth"]]
    results = []
    with tempfile.TemporaryDirectory() as folder:
        warehouse = Warehouse(Path(folder) / "surveys.duckdb")
        warehouse.load(rounds.tables)
        for estimator, variance, figures in _figures(warehouse, study):
            wanted = truth[truth["indicator"].isin(RATES if variance == "paper" else INDICATORS)]
            # From the truth's side, so that a figure that was withheld counts as a miss.
            found = wanted.merge(figures[_FIGURE], how="left", on=["year", "indicator"], validate="1:1")
            results.append(found.assign(estimator=estimator, variance=variance))
    return pd.concat(results, ignore_index=True)


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Percentages, but for `se_to_spread`: the root mean square standard error over the true spread."""
    results = results.assign(
        indicator=pd.Categorical(results["indicator"], INDICATORS),
        error=100 * (results["estimate"] / results["truth"] - 1),
        variance_of_error=(100 * results["se"] / results["truth"]) ** 2,
        covered=100.0 * results["truth"].between(results["ci_low"], results["ci_high"]),
    )
    summary = results.groupby(["estimator", "variance", "indicator"], observed=True).agg(
        surveys=("error", "count"),
        bias=("error", "mean"),
        bias_se=("error", "sem"),
        spread=("error", "std"),
        se_to_spread=("variance_of_error", "mean"),
        coverage=("covered", "mean"),
    )
    summary["se_to_spread"] = np.sqrt(summary["se_to_spread"]) / summary["spread"]
    summary["met"] = (summary["bias"].abs() < 1) & summary["coverage"].between(93, 98)
    return summary.reset_index()


def _figures(warehouse: Warehouse, study: Study) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for estimator in study.estimators:
        if estimator != ESTIMATORS[0]:
            with warehouse.session(write=True) as session:
                session.execute(update(Round).values(estimator=estimator))
        rates = warehouse.estimates(indicator=RATES, **_HEADLINE)
        at_birth = life_tables(warehouse, **_HEADLINE).figures.rename(columns={"last_year": "year"})
        yield estimator, "default", pd.concat([rates[_FIGURE], at_birth[_FIGURE]])
        if study.with_paper_formula and estimator == ESTIMATORS[0]:
            # The paper gives no intervals. They are formed as pgedb's are, so that only the variance differs.
            paper = warehouse.query(compose("paper_estimates", indicator=list(RATES), series=["CD"]))
            paper = paper.merge(rates[["year", "indicator", *_HEADLINE, "df"]])
            reach = np.exp(student.ppf(0.975, paper["df"].astype(float)) * paper["cv"])
            low, high = paper["estimate"] / reach, paper["estimate"] * reach
            yield estimator, "paper", paper.assign(ci_low=low, ci_high=high)


def _batches(name: str, study: Study, surveys: int, seed: int, work: Path | None) -> Iterator[pd.DataFrame]:
    for done in range(0, surveys, _SURVEYS_IN_A_WAREHOUSE):
        size = min(_SURVEYS_IN_A_WAREHOUSE, surveys - done)
        kept = work / f"{name}-seed-{seed}-surveys-{done + 1}-{done + size}.csv" if work else None
        if kept and kept.exists():
            yield pd.read_csv(kept)
            continue
        progress(f"{name}: surveys {done + 1} to {done + size} of {surveys}")
        results = survey_results(study, size, int(np.random.SeedSequence([seed, done]).generate_state(1)[0]))
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            results.to_csv(kept.with_suffix(".part"), index=False)
            kept.with_suffix(".part").replace(kept)
        yield results


@click.command()
@click.option("--surveys", type=click.IntRange(8), default=1000, show_default=True, help="In a main study.")
@click.option("--study", "names", type=click.Choice(list(studies())), multiple=True, help="Default: all.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@click.option(
    "--work",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep each survey's figures here, and resume from them. Empty it when the code changes.",
)
@format_option
def main(surveys: int, names: tuple[str, ...], seed: int, work: Path | None, output_format: str) -> None:
    """Compares the CD figures of province All with the truth that they were simulated from."""
    summaries = {
        name: summarise(pd.concat(_batches(name, study, round(surveys * study.share), seed, work)))
        for name, study in studies().items()
        if name in names or not names
    }
    table = pd.concat(summaries, names=["study"]).reset_index("study")
    figures = table.select_dtypes(float).map(rounded)
    print_frame(table.assign(**figures), output_format)
    print_notice(
        "Simulated surveys. Bias, its standard error, spread and coverage of 95% intervals are percentages. "
        "met: a bias under 1%, and coverage from 93% to 98%.",
        output_format,
    )


if __name__ == "__main__":
    main()
