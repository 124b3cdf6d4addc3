"""Stable and quasi-stable estimates (Robinson, Seltzer and Hashmi) from the warehouse or a plain table."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from pgedb.db.choices import Choice, Years
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.errors import QueryError
from pgedb.loaders.mapping import MappingSource
from pgedb.methods.checks import MethodError, floats
from pgedb.methods.coale_demeny import MODEL_SEXES, model_sex
from pgedb.methods.derivatives import Linearized
from pgedb.methods.stable import FITTED_MEASURES, AgeStatistic, GivenReproduction, Statistic
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import Analysis, Record, frame_of, joined, sex_ratio
from pgedb.services.demography.plain_table import PlainTable, Source
from pgedb.services.demography.stable_grid import COLUMNS, AgeDistribution, Assumptions, estimate_grid
from pgedb.services.demography.standard_errors import Quantity, sampling_errors
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import Selection, Totals, is_pooled, read_totals, span_of_rounds

_ERROR_COLUMNS = (
    *(f"{rate}_{error}" for rate in ("birth_rate", "death_rate") for error in ("se", "ci_low", "ci_high")),
    "life_expectancy_se",
    "gross_reproduction_rate_se",
)
_SHARE_COLUMNS = {"percent": 100, "percentage": 100, "share": 1, "proportion": 1}


def stable_estimates(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    basis: Choice = "de facto",
    save: bool = False,
    **assumptions: Any,
) -> Analysis:
    """Finds the vital rates of the model population that fits the survey's ages and a growth rate.

    Args:
        years: A round (1962), a span to pool ("1962-65"), or None for each round on its own.
        province, basis: A value or a list of values. None means all.
        save: Also keep the result in the warehouse, for SQL and BI tools.
        assumptions: The fields of `stable_grid.Assumptions`. With no `growth_rates`, each province takes its
            own growth over the span given or, for single rounds, from the first round to the last.
    Returns: `stable_estimates`, with their sampling errors. These leave out any error in the assumptions.
    Example: warehouse.stable_estimates(1962, under=[10, 35], growth_rates=[0.026]).stable_estimates
    """
    assumed = Assumptions(**assumptions)
    pooled = is_pooled(years)
    with warehouse.reader() as reader:
        selection = Selection(years, province, "CS", basis)
        wanted = read_totals(reader, selection, ["population_by_age"])
        names = {totals.about["province"] for totals in wanted}
        # All is combined from the provinces, so they are read even if they were not asked for.
        if province and "All" in names:
            wanted = read_totals(reader, selection._replace(province=None), ["population_by_age"])
        growth: dict[tuple[str, ...], Totals] = {}
        if not assumed.growth_rates:
            purpose = "With no growth rate given (--growth-rate), measuring one"
            span = span_of_rounds(reader, years if pooled else None, purpose)
            measured = read_totals(reader, Selection(span, None, "CS", basis), ["population_growth_rate"])
            growth = {totals.subject: totals for totals in measured}
        distributions = [each for totals in wanted for each in _distributions_of(totals, growth)]
        if not distributions:
            raise QueryError("Those rounds have no population by age and sex.")
        records = [record for record in estimate_grid(distributions, assumed) if record["province"] in names]
        analysis = _analysis(_with_errors(reader, records), _ERROR_COLUMNS)
        revisions = saved.read_revisions(reader)
    if save:
        parameters = saved.changed(Assumptions, asdict(assumed))
        saved.save(
            warehouse, "stable", analysis, parameters, revisions, all_rounds=bool(growth) and not pooled
        )
    return analysis


def stable_estimates_from(
    source: Source,
    *,
    province: Choice = None,
    sex: Choice = None,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **assumptions: Any,
) -> Analysis:
    """As `stable_estimates`, from a plain table.

    Args:
        source: A file or DataFrame with `age`, `population` or `percent`, and perhaps `growth_rate`.
        sex: Whose ages they are, "male" or "female".
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns: `stable_estimates`.
    Example: Warehouse.stable_estimates_from("ages.csv", sex="female", growth_rates=[0.021]).stable_estimates
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    assumed = Assumptions(**assumptions)
    whole = PlainTable.read(source, choices, "age", "people")
    if not (assumed.growth_rates or whole.has("growth_rate")):
        raise whole.lacks("a column 'growth_rate', unless --growth-rate is given")
    parts = whole.split({"sex": sex})
    distributions = [each for part in parts for each in _distributions_from(part, parts)]
    return _analysis(estimate_grid(distributions, assumed))


def stable_estimates_given(
    observed: float | None = None,
    *,
    sex: str = "female",
    gross_reproduction_rate: float | None = None,
    **assumptions: Any,
) -> Analysis:
    """As `stable_estimates`, from one figure.

    Args:
        observed: The share under the one age in `under`, or else the child-woman ratio.
        sex: Whose share it is, "male" or "female".
        gross_reproduction_rate: Fit this instead, which gives the rates of females.
    Returns: `stable_estimates`.
    Example: Warehouse.stable_estimates_given(0.346, under=[10], growth_rates=[0.021]).stable_estimates
    """
    assumed = Assumptions(**assumptions)
    if len(assumed.cuts) > 1 or not assumed.growth_rates:
        raise MethodError("A given figure needs a growth rate, and must be of one age statistic only.")
    given: Statistic
    if observed is not None and gross_reproduction_rate is None:
        boys_per_girl = sex_ratio(assumed.sex_ratio_at_birth) if assumed.child_woman_ratio else 0
        given = AgeStatistic(observed, assumed.cuts[0], boys_per_girl)
    elif observed is None and gross_reproduction_rate is not None and "under" not in assumptions:
        given = GivenReproduction(gross_reproduction_rate)
    else:
        raise MethodError("Give either an age statistic or a gross reproduction rate, and not both.")
    return _analysis(
        estimate_grid([AgeDistribution({}, model_sex(sex.casefold()), floats([]), [], given=given)], assumed)
    )


def _analysis(records: list[Record], error_columns: Sequence[str] = ()) -> Analysis:
    plain = [{name: getattr(value, "value", value) for name, value in row.items()} for row in records]
    return Analysis(stable_estimates=frame_of(plain, [*COLUMNS, *error_columns]))


def _with_errors(reader: Reader, records: list[Record]) -> list[Record]:
    figures = [(row, name) for row in records for name in FITTED_MEASURES if name in row]
    quantities = [
        Quantity(row["province"], (row["basis"], row["sex"], name), row[name]) for row, name in figures
    ]
    for (row, name), errors in zip(figures, sampling_errors(reader, quantities), strict=True):
        row |= {
            f"{name}_{error}": value for error, value in errors.items() if f"{name}_{error}" in _ERROR_COLUMNS
        }
        row["note"] = joined([row["note"], errors.get("note")])
    return records


def _distributions_of(totals: Totals, growth: dict[tuple[str, ...], Totals]) -> list[AgeDistribution]:
    distributions = []
    for sex in MODEL_SEXES:
        if not (rows := totals.find("population_by_age", sex)):
            continue
        people = [Linearized(row.estimate or 0, {row: 1}) for row in rows]
        found = AgeDistribution(totals.about, sex, floats([row.age_from for row in rows]), people)
        try:
            totals.get("population_by_age", sex)
            if rows[-1].age_to is not None:
                raise MethodError("The population was not counted at all ages.")
            if growth:
                found = _with_growth(found, growth.get(totals.subject))
        except MethodError as refusal:
            found = replace(found, refusal=str(refusal))
        distributions.append(found)
    return distributions


def _with_growth(found: AgeDistribution, measured: Totals | None) -> AgeDistribution:
    if measured is None:
        raise MethodError(
            "The province is not in both the first round and the last, so it has no growth rate."
        )
    growth = measured.get("population_growth_rate")[0]
    span = f"{measured.about['first_year']}-{measured.about['last_year']}"
    note = f"Growth in {measured.about['province']} is the survey's, for both sexes, {span}"
    if growth.ci_low is not None:
        note += f" (95% interval {growth.ci_low:.0f} to {growth.ci_high:.0f} per 1,000)"
    continuous = Linearized(math.log1p(growth.estimate / 1000), {growth: 1 / (1000 + growth.estimate)})
    return replace(found, growth_rate=continuous, note=f"{note}.")


def _distributions_from(part: PlainTable, parts: Sequence[PlainTable]) -> list[AgeDistribution]:
    about: Record = {name: label for name, label in part.labels.items() if name != "sex"}
    if part.sex == "both" and any(other.labels == about | {"sex": "female"} for other in parts):
        return []
    rows = part.by_age()
    people, whole = rows.counts("people"), _SHARE_COLUMNS.get(str(rows.column("people")))
    found = AgeDistribution(
        about, part.sex, rows.ages, [Linearized(count) for count in people], are_counts=whole is None
    )
    if whole and abs(people.sum() / whole - 1) > 0.005:
        found = replace(found, note=f"The shares sum to {people.sum():.4g}, and were rescaled.")
    if rows.has("growth_rate"):
        rates = rows.numbers("growth_rate", blanks=True, signed=True)
        found = replace(found, growth_rate=Linearized(float(rates[~np.isnan(rates)][0])))
    if part.sex != "both":
        return [found]
    note = "Each sex is given the age distribution of both."
    return [replace(found, sex=each, are_counts=False, note=note) for each in MODEL_SEXES]
