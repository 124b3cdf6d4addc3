"""Bias, standard errors and coverage over many simulated surveys: python -m benchmarks.calibration

Many surveys are loaded into one warehouse, as its years or as its provinces, so the figures come from the
same SQL that users query.
"""

import tempfile
from collections.abc import Callable, Iterator, Mapping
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
from pgedb.methods.measures import age_label
from pgedb.models import Round
from pgedb.simulation import Design, Scenario, Simulation, pge_design, regular_design, simulate
from pgedb.simulation.demo import pge_scenarios

ESTIMATORS = ("chandra-deming", "chapman", "pooled-by-stratum")
RATES = ("crude_birth_rate", "crude_death_rate", "infant_mortality_rate", "total_fertility_rate")
INDICATORS = (*RATES, "life_expectancy")
_FIRST_YEAR = 1801
_YEARS_IN_A_WAREHOUSE = 50
_PROVINCES_IN_A_WAREHOUSE = 125
_CHOSEN = {"series": "CD", "basis": "de facto", "sex": "both"}
_KEYS = ["year", "province", "indicator"]
_FIGURE = [*_KEYS, "estimate", "se", "df", "ci_low", "ci_high"]
_AGE_STARTS = [0, 1, *range(5, 90, 5)]


@dataclass(frozen=True)
class Study:
    """A `Design` is surveyed year after year. A function makes one of so many provinces, each a survey.

    With a `next_year` it surveys the same areas twice, and looks at breakdowns and at the change.
    A study that looks only for a large bias needs just a `share` of the surveys.
    """

    design: Design | Callable[[int], Design]
    scenario: Scenario | Mapping[str, Scenario]
    estimators: tuple[str, ...] = ESTIMATORS[:1]
    with_paper_formula: bool = False
    share: float = 1
    next_year: Scenario | None = None
    capture_by_kind: bool = False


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

    def provinces_of(
        areas: int, people: int, dual: int, *, every_area: bool = False
    ) -> Callable[[int], Design]:
        return lambda count: regular_design(
            count * areas, people, count, dual_areas=count * dual, every_area=every_area
        )

    small_areas = regular_design(200, people_per_area=900)
    poor_fieldwork = Scenario(lr_completeness=0.6, cs_completeness=0.6)
    high_rates = Scenario(birth_rate=40, death_rate=15)
    return {
        "pge": Study(pge, of_1963(dependence=1), with_paper_formula=True),
        "200-areas": Study(small_areas, Scenario(), ESTIMATORS, with_paper_formula=True),
        "200-areas-low-completeness": Study(small_areas, poor_fieldwork, ESTIMATORS, share=0.25),
        **{f"pge-dependence-{odds:g}": Study(pge, of_1963(odds), share=0.25) for odds in (0.5, 2, 4)},
        "6-dual-among-60": Study(provinces_of(60, 2000, dual=6), high_rates),
        "40-dual-among-200": Study(provinces_of(200, 600, dual=40), Scenario(), ("chapman",)),
        "every-area": Study(provinces_of(20, 3000, dual=20, every_area=True), high_rates),
        "every-area-by-kind": Study(
            provinces_of(20, 3000, dual=20, every_area=True), high_rates, capture_by_kind=True
        ),
        "breakdowns-and-change": Study(
            provinces_of(40, 1500, dual=40),
            high_rates,
            ("chapman",),
            next_year=replace(high_rates, birth_rate=34),
        ),
    }


def survey_results(study: Study, surveys: int, seed: int) -> pd.DataFrame:
    """A row for each survey, estimator, variance formula and indicator, with its interval and the truth."""
    if isinstance(study.design, Design):
        scenarios = dict.fromkeys(range(_FIRST_YEAR, _FIRST_YEAR + surveys), study.scenario)
        rounds, provinces = simulate(study.design, scenarios, seed=seed, fresh_areas=True), ["All"]
    else:
        scenarios = {_FIRST_YEAR: study.scenario} | (
            {_FIRST_YEAR + 1: study.next_year} if study.next_year else {}
        )
        rounds = simulate(study.design(surveys), scenarios, seed=seed, details=bool(study.next_year))
        provinces = list(rounds.design.areas["province"].unique())
    tables = rounds.tables | {"population": _in_age_groups(rounds.tables["population"])}
    tables["rounds"] = tables["rounds"].assign(
        estimator=study.estimators[0], capture_by_kind=study.capture_by_kind
    )
    results = []
    with tempfile.TemporaryDirectory() as folder:
        warehouse = Warehouse(Path(folder) / "surveys.duckdb")
        warehouse.load(tables, mapping=rounds.mapping)
        read = _breakdowns_and_change if study.next_year else _headline_figures
        for estimator, variance, figures, truth in read(warehouse, study, rounds):
            wanted = truth.loc[truth["province"].isin(provinces), [*_KEYS, "truth"]]
            # From the truth's side, so that a figure that was withheld counts as a miss.
            found = wanted.merge(figures[_FIGURE], how="left", on=_KEYS, validate="1:1")
            results.append(found.assign(estimator=estimator, variance=variance))
    return pd.concat(results, ignore_index=True)


def summarise(results: pd.DataFrame) -> pd.DataFrame:
    """Percentages, but for `se_to_spread`: the root mean square standard error over the true spread."""
    results = results.assign(
        indicator=pd.Categorical(
            results["indicator"], list(dict.fromkeys([*INDICATORS, *results["indicator"]]))
        ),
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


def _in_age_groups(population: pd.DataFrame) -> pd.DataFrame:
    """A fifth as many rows to load, which give the same figures."""
    lasts = [*(age - 1 for age in _AGE_STARTS[1:]), None]
    labels = [age_label(first, last) for first, last in zip(_AGE_STARTS, lasts, strict=True)]
    grouped = population.assign(
        age=pd.cut(population["age"], [*_AGE_STARTS, np.inf], right=False, labels=labels)
    )
    return (
        grouped.groupby(list(population.columns.drop("count")), dropna=False, observed=True)["count"]
        .sum()
        .reset_index()
    )


# An estimator, a variance formula, the figures that they give, and the true figures.
_Found = Iterator[tuple[str, str, pd.DataFrame, pd.DataFrame]]


def _headline_figures(warehouse: Warehouse, study: Study, rounds: Simulation) -> _Found:
    chosen = _CHOSEN | ({"province": "All"} if isinstance(study.design, Design) else {})
    truth = rounds.truth.query("sex == 'both' and indicator in @INDICATORS")
    for estimator in study.estimators:
        if estimator != study.estimators[0]:
            with warehouse.session(write=True) as session:
                session.execute(update(Round).values(estimator=estimator))
        rates = warehouse.estimates(indicator=RATES, **chosen)
        yield estimator, "default", rates, truth.query("indicator in @RATES")
        if not (at_birth := truth.query("indicator not in @RATES")).empty:
            yield estimator, "default", _mortality(warehouse, **chosen), at_birth
        if study.with_paper_formula and estimator == study.estimators[0]:
            # The paper gives no intervals. They are formed as pgedb's are, so that only the variance differs.
            paper = warehouse.query(compose("paper_estimates", indicator=list(RATES), series=["CD"]))
            paper = paper.merge(rates[[*_KEYS, *_CHOSEN, "df"]])
            reach = np.exp(student.ppf(0.975, paper["df"].astype(float)) * paper["cv"])
            low, high = paper["estimate"] / reach, paper["estimate"] * reach
            yield (
                estimator,
                "paper",
                paper.assign(ci_low=low, ci_high=high),
                truth.query("indicator in @RATES"),
            )


def _breakdowns_and_change(warehouse: Warehouse, study: Study, rounds: Simulation) -> _Found:
    first, second = rounds.scenarios
    labels = study.estimators[0], "default"
    for breakdown, category, indicator in (
        ("type", "rural", "crude_birth_rate"),
        ("education", "secondary", "crude_death_rate"),
        ("cause", "infection", "share_of_deaths"),
    ):
        figures = warehouse.estimates(first, by=breakdown, indicator=indicator, age_group="all", **_CHOSEN)
        truth = rounds.truth_by.query(
            "year == @first and category == @category and indicator == @indicator and sex == 'both'"
        )
        named = {"indicator": f"{indicator}, {category}"}
        yield *labels, figures[figures[breakdown] == category].assign(**named), truth.assign(**named)
    truth = rounds.truth.query(
        "sex == 'both' and indicator == 'under_five_mortality_rate' and year == @first"
    )
    yield *labels, _mortality(warehouse, first, **_CHOSEN), truth

    named = {"year": second, "indicator": "crude_birth_rate, change"}
    changes = warehouse.compare(first, second, indicator="crude_birth_rate", **_CHOSEN)
    rates = rounds.truth.query("indicator == 'crude_birth_rate'").pivot(
        index="province", columns="year", values="truth"
    )
    truth = (rates[second] - rates[first]).rename("truth").reset_index()
    yield *labels, changes.assign(estimate=changes["change"], **named), truth.assign(**named)


def _mortality(warehouse: Warehouse, year: int | None = None, **chosen: str) -> pd.DataFrame:
    return warehouse.mortality(year, **chosen).figures.rename(columns={"last_year": "year"})


def _batches(name: str, study: Study, surveys: int, seed: int, work: Path | None) -> Iterator[pd.DataFrame]:
    most = _YEARS_IN_A_WAREHOUSE if isinstance(study.design, Design) else _PROVINCES_IN_A_WAREHOUSE
    for done in range(0, surveys, most):
        size = min(most, surveys - done)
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
    """Compares CD figures with the truth that they were simulated from."""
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
