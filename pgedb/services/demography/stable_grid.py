"""Stable estimates under every combination of assumptions, and their totals over sexes and provinces."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pgedb.methods import stable
from pgedb.methods.checks import METHODS, Floats, MethodError, floats, one_of
from pgedb.methods.coale_demeny import FAMILIES, LEVELS, life_expectancy_at
from pgedb.methods.derivatives import Linearized
from pgedb.methods.quasi_stable import MortalityDecline, quasi_stable_estimate
from pgedb.methods.stable import FITTED_MEASURES, AgeStatistic, GivenReproduction, Statistic, VitalRates
from pgedb.services.demography.analysis import Record, joined, sex_ratio

COLUMNS = [
    "sex", "statistic", "under_age", "observed", "growth_rate", "decline_years",
    "birth_rate", "death_rate", "life_expectancy", "level", "gross_reproduction_rate",
]  # fmt: skip
# What is averaged when sexes or provinces are combined.
_AVERAGED = ("observed", "growth_rate", "birth_rate", "death_rate", "gross_reproduction_rate")
_SCALES = {"birth_rate": 1000, "death_rate": 1000}
_MISSING = Linearized(math.nan)


@dataclass(frozen=True)
class Assumptions:
    """Each combination of an age statistic, a growth rate, a shift of it and a decline gives one estimate.

    The statistics are the shares `under` some ages, and the `child_woman_ratio`. A growth rate is a
    fraction, or a pair of them for males and females. `MortalityDecline` explains the decline's settings.
    One number will do for any of these lists.
    `factors` are the stable birth and death rates over the true ones, and replace a projected decline.
    """

    under: Sequence[int] = (35,)
    child_woman_ratio: bool = False
    growth_rates: Sequence[float | Sequence[float]] = ()
    growth_shifts: Sequence[float] = (0,)
    decline_years: Sequence[int] = (0,)
    pace: float = 1.0
    growth_span: int = 0
    mean_age_of_childbearing: float = stable.MEAN_AGE_OF_CHILDBEARING
    factors: Sequence[float] | None = None
    family: str = "West"
    method: str = "default"
    sex_ratio_at_birth: float = stable.SEX_RATIO_AT_BIRTH

    def __post_init__(self) -> None:
        for name in ("under", "growth_rates", "growth_shifts", "decline_years"):
            if np.isscalar(value := getattr(self, name)):
                object.__setattr__(self, name, (value,))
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
    """One sex's `people` in groups that start at `ages`, or else a statistic that is `given`."""

    about: Record
    sex: str
    ages: Floats
    people: Sequence[Linearized]
    are_counts: bool = True
    # Boys under 5 for each girl. It is 0 unless both sexes were counted.
    boys_to_girls: Linearized = Linearized(0)  # noqa: RUF009
    growth_rate: Linearized = _MISSING
    given: Statistic | None = None
    note: str | None = None
    refusal: str | None = None


def estimate_grid(distributions: Sequence[AgeDistribution], assumed: Assumptions) -> list[Record]:
    """One record an estimate, with rates per 1,000. Each figure is `Linearized`, for its standard error.

    Where no model population fits, the figures are NaN and there is a note.
    """
    populations = defaultdict(list)
    for distribution in distributions:
        populations[tuple(distribution.about.items())].append(distribution)
    cuts = [given.under] if (given := distributions[0].given) else assumed.cuts
    rates: list[float | Sequence[float] | None] = [*assumed.growth_rates] or [None]
    grid = list(product(cuts, rates, assumed.growth_shifts, dict.fromkeys(assumed.decline_years)))
    records = []
    for sexes, (case, (cut, rate, shift, years)) in product(
        map(_with_boys, populations.values()), enumerate(grid)
    ):
        fitted = [each for each in sexes if cut is not None or each.sex == "female"]
        rows = [_estimate(each, cut, _growth(each, rate, shift), years, assumed) for each in fitted]
        if len(rows) == 2:
            rows.append(_both_sexes(rows, sex_ratio(assumed.sex_ratio_at_birth)))
        records += [row | {"case": case} for row in rows]
    if not records:
        raise MethodError("The child-woman ratio and the gross reproduction rate need the ages of females.")
    combined = _with_provinces_combined(records)
    return [{name: value for name, value in row.items() if name not in ("case", "size")} for row in combined]


def _growth(people: AgeDistribution, given: float | Sequence[float] | None, shift: float) -> Linearized:
    if given is None:
        return replace(people.growth_rate, value=people.growth_rate.value + shift)
    return Linearized((given[people.sex == "female"] if isinstance(given, Sequence) else given) + shift)


def _estimate(
    people: AgeDistribution, cut: int | None, growth: Linearized, years: int, assumed: Assumptions
) -> Record:
    row = people.about | dict.fromkeys(_AVERAGED, _MISSING)
    row |= {
        "sex": people.sex,
        "statistic": _statistic_name(people, cut),
        "under_age": cut,
        "growth_rate": Linearized(1000 * growth.value),
        "decline_years": years,
        "size": Linearized.of(np.sum, people.people) if people.are_counts else _MISSING,
    }
    notes = [people.note]
    try:
        if people.refusal:
            raise MethodError(people.refusal)
        statistic, row["observed"] = _statistic(people, cut, sex_ratio(assumed.sex_ratio_at_birth))
        if cut is not None and cut not in people.ages and not people.given:
            notes.append(f"The share under {cut} is interpolated within its age group.")
        fit = _fit(statistic, growth.value, people.sex, years, assumed)
    except MethodError as refusal:
        return row | {"note": joined([str(refusal), *notes])}
    heaviest = life_expectancy_at(assumed.family, people.sex, LEVELS[0])
    if years and fit.life_expectancy - years * assumed.pace < heaviest:
        notes.append("The decline starts from heavier mortality than the model's level 1.")
    if assumed.factors:
        fit = stable.corrected_by_factors(fit, *assumed.factors)
        notes.append("Only the birth and death rates are corrected by the factors given.")
    for name, slopes in zip(FITTED_MEASURES, fit.slopes, strict=True):
        scale, arguments = _SCALES.get(name, 1), [row["observed"], growth]
        row[name] = Linearized.by_chain_rule(scale * getattr(fit, name), scale * slopes, arguments)
    return row | {"level": fit.level, "note": joined(notes)}


def _statistic(
    people: AgeDistribution, cut: int | None, boys_per_girl: float
) -> tuple[Statistic, Linearized]:
    if people.given:
        return people.given, Linearized(people.given.value)

    def measured(values: Floats) -> AgeStatistic:
        found = AgeStatistic.measured(people.ages, values[:-1], cut)
        return found.with_boys(values[-1], boys_per_girl) if cut is None and values[-1] else found

    arguments = [*people.people, people.boys_to_girls]
    statistic = measured(floats([argument.value for argument in arguments]))
    return statistic, Linearized.of(lambda values: measured(values).value, arguments)


def _fit(statistic: Statistic, growth: float, sex: str, years: int, assumed: Assumptions) -> VitalRates:
    family, mean_age = assumed.family, assumed.mean_age_of_childbearing
    if years:
        return quasi_stable_estimate(statistic, growth, sex, assumed.decline(years), family=family)
    return stable.stable_estimate(
        statistic, growth, sex, family=family, method=assumed.method, mean_age=mean_age
    )


def _statistic_name(people: AgeDistribution, cut: int | None) -> str:
    if isinstance(people.given, GivenReproduction):
        return "gross_reproduction_rate"
    if cut is not None:
        return "share_under_age"
    return "child_woman_ratio" if people.boys_to_girls.value or people.given else "girl_woman_ratio"


def _with_boys(sexes: list[AgeDistribution]) -> list[AgeDistribution]:
    """Notes the ratio of boys to girls, which the child-woman ratio needs."""
    counted = [each for each in sexes if each.are_counts and not each.refusal and 5 in each.ages]
    under_5 = {each.sex: Linearized.of(np.sum, each.people[: (each.ages < 5).sum()]) for each in counted}
    children = [under_5.get(sex, Linearized(0)) for sex in ("male", "female")]
    if not all(each.value for each in children):
        return sexes
    ratio = Linearized.of(lambda values: values[0] / values[1], children)
    return [replace(each, boys_to_girls=ratio) for each in sexes]


def _both_sexes(rows: list[Record], boys_per_girl: float) -> Record:
    male, female = sorted(rows, key=lambda row: row["sex"] == "female")
    rates, sizes = ([male[name], female[name]] for name in ("birth_rate", "size"))
    size = Linearized.of(np.sum, sizes)
    if math.isnan(size.value):
        # With shares alone, the sexes' sizes are those that their births imply.
        sizes = [Linearized(boys_per_girl / rates[0].value), Linearized(1 / rates[1].value)]
    births = Linearized.of(
        lambda each: stable.birth_rate_of_both_sexes(each[0], each[1], boys_per_girl), rates
    )
    return _combined([male, female], sizes) | {"sex": "both", "birth_rate": births, "size": size}


def _combined(rows: list[Record], sizes: list[Linearized]) -> Record:
    def average(rates_and_sizes: Floats) -> Floats:
        return stable.combined_rate(*np.split(rates_and_sizes, 2))

    combined = {name: value for name, value in rows[0].items() if name not in ("life_expectancy", "level")}
    for name in _AVERAGED:
        rates = [row[name] for row in rows]
        same = all(rate == rates[0] for rate in rates)
        combined[name] = rates[0] if same else Linearized.of(average, [*rates, *sizes])
    failed = [row for row in rows if _failed(row)]
    return combined | {"note": joined(row["note"] for row in failed[:1] or rows)}


def _failed(row: Record) -> bool:
    return math.isnan(row["birth_rate"].value)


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
        if len(provinces) < 2 or any(math.isnan(row["size"].value) for row in provinces):
            wholes += own_fit
        elif own_fit and any(map(_failed, provinces)):
            fitted = not _failed(own_fit[0])
            fallback = "Fitted to all provinces at once, as one of them has no estimate." if fitted else None
            wholes.append(own_fit[0] | {"note": joined([own_fit[0]["note"], fallback])})
        else:
            wholes.append(_combined(provinces, [row["size"] for row in provinces]) | {"province": "All"})
    return [*(record for record in records if record["province"] != "All"), *wholes]
