"""Stable estimates under every combination of assumptions, and their totals over sexes and provinces."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from pgedb.methods import stable
from pgedb.methods.checks import METHODS, Floats, MethodError, one_of
from pgedb.methods.coale_demeny import FAMILIES, LEVELS, life_expectancy_at
from pgedb.methods.quasi_stable import MortalityDecline, quasi_stable_estimate
from pgedb.methods.stable import AgeStatistic
from pgedb.services.demography.analysis import Record, joined, sex_ratio

COLUMNS = [
    "sex", "statistic", "under_age", "observed", "growth_rate", "decline_years",
    "birth_rate", "death_rate", "life_expectancy", "level",
]  # fmt: skip
_RATES = ("birth_rate", "death_rate")


@dataclass(frozen=True)
class Assumptions:
    """Each combination of an age statistic, a growth rate, a shift of it and a decline gives one estimate.

    The statistics are the shares `under` some ages, and the `child_woman_ratio`. A growth rate is a
    fraction, or a pair of them for males and females. `MortalityDecline` explains the decline's settings.
    `factors` are the stable birth and death rates over the true ones, and replace a projected decline.
    """

    under: Sequence[int] = (35,)
    child_woman_ratio: bool = False
    growth_rates: Sequence[float | Sequence[float]] = ()
    growth_shifts: Sequence[float] = (0,)
    decline_years: Sequence[int] = (0,)
    pace: float = 1.0
    growth_span: int = 0
    mean_age_of_childbearing: float = 29.0
    factors: Sequence[float] | None = None
    family: str = "West"
    method: str = "default"
    sex_ratio_at_birth: float = stable.SEX_RATIO_AT_BIRTH

    def __post_init__(self) -> None:
        one_of(self.family, FAMILIES, "family of model life tables")
        one_of(self.method, METHODS, "method")
        sex_ratio(self.sex_ratio_at_birth)
        declines = [self.decline(years) for years in self.decline_years]
        if not (self.cuts and declines and self.growth_shifts):
            raise MethodError("At least one age, one growth rate and one length of decline are needed.")
        if any(self.decline_years) and (self.factors or self.method == "paper"):
            raise MethodError(
                "A projected decline goes with neither the paper's method nor given factors. Choose one."
            )
        for rate in self.growth_rates:
            if isinstance(rate, Sequence) and len(rate) != 2:
                raise MethodError("A growth rate is one number, or one for males and one for females.")
            for each in rate if isinstance(rate, Sequence) else (rate,):
                stable.check_growth(each)
        if any(not 0 < age < 100 for age in self.under):
            raise MethodError("The age to cut at must lie between 1 and 99.")
        if self.factors and len(self.factors) != 2:
            raise MethodError("There are two correction factors: of the birth rate and of the death rate.")
        if self.factors and len(self.cuts) > 1:
            raise MethodError("Correction factors hold for one age statistic only. Choose one.")

    @property
    def cuts(self) -> list[int | None]:
        """The age of each statistic, with None for the child-woman ratio."""
        return [*dict.fromkeys(self.under), *([None] if self.child_woman_ratio else [])]

    def decline(self, years: int) -> MortalityDecline:
        return MortalityDecline(years, self.pace, self.growth_span, self.mean_age_of_childbearing)


@dataclass(frozen=True)
class AgeDistribution:
    about: Record
    sex: str
    ages: Floats
    people: Floats
    are_counts: bool = True
    # Boys under 5 for each girl. It is 0 unless both sexes were counted.
    boys_to_girls: float = 0
    growth_rate: float = math.nan
    note: str | None = None
    refusal: str | None = None


def estimate_grid(distributions: Sequence[AgeDistribution], assumed: Assumptions) -> list[Record]:
    """Rates are per 1,000. Where no model population fits, they are missing and there is a note."""
    populations = defaultdict(list)
    for distribution in distributions:
        populations[tuple(distribution.about.items())].append(distribution)
    rates: list[float | Sequence[float] | None] = [*assumed.growth_rates] or [None]
    grid = list(product(assumed.cuts, rates, assumed.growth_shifts, dict.fromkeys(assumed.decline_years)))
    records = []
    for sexes, (case, (cut, rate, shift, years)) in product(
        map(_with_boys, populations.values()), enumerate(grid)
    ):
        fitted = [each for each in sexes if cut is not None or each.sex == "female"]
        rows = [_estimate(each, cut, _growth(each, rate) + shift, years, assumed) for each in fitted]
        if len(rows) == 2:
            rows.append(_both_sexes(rows, sex_ratio(assumed.sex_ratio_at_birth)))
        records += [row | {"case": case} for row in rows]
    if not records:
        raise MethodError("The child-woman ratio needs the ages of females.")
    combined = _with_provinces_combined(records)
    return [{name: value for name, value in row.items() if name not in ("case", "size")} for row in combined]


def _growth(distribution: AgeDistribution, given: float | Sequence[float] | None) -> float:
    if given is None:
        return distribution.growth_rate
    return given[distribution.sex == "female"] if isinstance(given, Sequence) else given


def _estimate(
    people: AgeDistribution, cut: int | None, growth: float, years: int, assumed: Assumptions
) -> Record:
    row = people.about | {
        "sex": people.sex,
        "statistic": _statistic_name(people, cut),
        "under_age": cut,
        "growth_rate": 1000 * growth,
        "decline_years": years,
        "size": people.people.sum() if people.are_counts else math.nan,
        **dict.fromkeys(_RATES, math.nan),
    }
    notes = [people.note]
    try:
        if people.refusal:
            raise MethodError(people.refusal)
        statistic = AgeStatistic.measured(people.ages, people.people, cut)
        if cut is None and people.boys_to_girls:
            statistic = statistic.with_boys(people.boys_to_girls, sex_ratio(assumed.sex_ratio_at_birth))
        row["observed"] = statistic.value
        if cut is not None and cut not in people.ages:
            notes.append(f"The share under {cut} is interpolated within its age group.")
        if years:
            fit = quasi_stable_estimate(
                statistic, growth, people.sex, assumed.decline(years), family=assumed.family
            )
            if fit.life_expectancy - years * assumed.pace < life_expectancy_at(
                assumed.family, people.sex, LEVELS[0]
            ):
                notes.append("The decline starts from heavier mortality than the model's level 1.")
        else:
            fit = stable.stable_estimate(
                statistic, growth, people.sex, family=assumed.family, method=assumed.method
            )
    except MethodError as refusal:
        return row | {"note": joined([str(refusal), *notes])}
    if assumed.factors:
        fit = stable.corrected_by_factors(fit, *assumed.factors)
        notes.append("The rates are corrected by the factors given; life expectancy and level are not.")
    return row | {
        "birth_rate": 1000 * fit.birth_rate,
        "death_rate": 1000 * fit.death_rate,
        "life_expectancy": fit.life_expectancy,
        "level": fit.level,
        "note": joined(notes),
    }


def _statistic_name(people: AgeDistribution, cut: int | None) -> str:
    if cut is not None:
        return "share_under_age"
    return "child_woman_ratio" if people.boys_to_girls else "girl_woman_ratio"


def _with_boys(sexes: list[AgeDistribution]) -> list[AgeDistribution]:
    """Notes the ratio of boys to girls, which the child-woman ratio needs."""
    counted = [each for each in sexes if each.are_counts and not each.refusal and 5 in each.ages]
    children = {each.sex: each.people[each.ages < 5].sum() for each in counted}
    if not (children.get("male") and children.get("female")):
        return sexes
    return [replace(each, boys_to_girls=children["male"] / children["female"]) for each in sexes]


def _both_sexes(rows: list[Record], boys_per_girl: float) -> Record:
    male, female = sorted(rows, key=lambda row: row["sex"] == "female")
    sizes = [male["size"], female["size"]]
    # With shares alone, the sexes' sizes are those that their births imply.
    weights = (
        [boys_per_girl / male["birth_rate"], 1 / female["birth_rate"]] if math.isnan(sum(sizes)) else sizes
    )
    births = stable.birth_rate_of_both_sexes(male["birth_rate"], female["birth_rate"], boys_per_girl)
    return _combined([male, female], weights) | {
        "sex": "both",
        "birth_rate": float(births),
        "size": sum(sizes),
    }


def _combined(rows: list[Record], weights: list[float]) -> Record:
    combined = {name: value for name, value in rows[0].items() if name not in ("life_expectancy", "level")}
    for name in ("observed", *_RATES, "growth_rate"):
        values = [row.get(name, math.nan) for row in rows]
        combined[name] = values[0] if len(set(values)) == 1 else stable.combined_rate(values, weights)
    failed = [row for row in rows if math.isnan(row["birth_rate"])]
    return combined | {"note": joined(row["note"] for row in failed[:1] or rows)}


def _with_provinces_combined(records: list[Record]) -> list[Record]:
    """`All` is its provinces weighted by population. If one has no estimate, it keeps any fit of its own."""
    if "province" not in records[0]:
        return records
    shared = [
        name for name in records[0] if name not in {*COLUMNS, "province", "size", "note"} or name == "sex"
    ]
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record[name] for name in shared)].append(record)
    wholes = []
    for rows in groups.values():
        provinces = [row for row in rows if row["province"] != "All"]
        own_fit = [row for row in rows if row["province"] == "All"]
        if len(provinces) < 2 or any(math.isnan(row["size"]) for row in provinces):
            wholes += own_fit
        elif own_fit and any(math.isnan(row["birth_rate"]) for row in provinces):
            fitted = not math.isnan(own_fit[0]["birth_rate"])
            fallback = "Fitted to all provinces at once, as one of them has no estimate." if fitted else None
            wholes.append(own_fit[0] | {"note": joined([own_fit[0]["note"], fallback])})
        else:
            wholes.append(_combined(provinces, [row["size"] for row in provinces]) | {"province": "All"})
    return [*(record for record in records if record["province"] != "All"), *wholes]
