"""Builds one fertility schedule, from the warehouse's totals or from a user's table."""

from collections.abc import Callable

import numpy as np

from pgedb.methods.checks import Floats, MethodError, floats
from pgedb.methods.fertility import Schedule, schedule
from pgedb.methods.stable import SEX_RATIO_AT_BIRTH
from pgedb.services.demography.analysis import joined
from pgedb.services.demography.plain_table import AgeTable
from pgedb.services.demography.standard_errors import Inputs
from pgedb.services.demography.totals import Totals, regrouping

_CHILDBEARING_AGES = set(range(15, 50))
_WIDEST_GROUP = 10


def schedule_of(
    totals: Totals, inputs: Inputs, assumed_ratio: float
) -> tuple[Callable[[Floats], tuple[Schedule, Floats]], str | None]:
    """The schedule and the sex ratio at birth as a function of the inputs, and a note."""
    groups, counted = totals.get("births_by_age"), totals.get("population_by_age", "female")
    women = inputs.take(counted)
    firsts = floats([row.age_from for row in groups])
    ends = floats([np.inf if row.age_to is None else row.age_to + 1 for row in groups])
    has_women = women(inputs.values) @ regrouping(counted, into=groups) > 0
    # A group such as 50+ says nothing of when its few births happen.
    kept = np.flatnonzero(has_women & (ends - firsts <= _WIDEST_GROUP))
    born, ages, widths = [groups[place] for place in kept], firsts[kept], (ends - firsts)[kept]
    if not {age for place in kept for age in np.arange(firsts[place], ends[place])} >= _CHILDBEARING_AGES:
        raise MethodError(
            f"Fertility needs births and women at all ages 15-49, in groups of up to {_WIDEST_GROUP} years, "
            "such as those that start at 15, 25, 35, 45 and 50."
        )
    notes = []
    if left_out := [place for place, row in enumerate(groups) if row.estimate and place not in kept]:
        why = "their age group is too wide" if has_women[left_out].any() else "no such women were counted"
        notes.append(f"Births to mothers under 15 or over 49 are left out: {why}.")
    births, to_groups = inputs.take(born), regrouping(counted, into=born)
    by_sex = totals.has("births_by_age", "female") and totals.has("sex_ratio_at_birth")
    if by_sex:
        daughters = inputs.take([totals.get("births_by_age", "female")[place] for place in kept])
        ratio = inputs.take(totals.get("sex_ratio_at_birth"))
    else:
        notes.append(_assumption(assumed_ratio))

    def rebuild(values: Floats) -> tuple[Schedule, Floats]:
        exposure = women(values) @ to_groups
        boys = ratio(values)[..., 0] / 100 if by_sex else np.full(values.shape[:-1], assumed_ratio)
        girls = daughters(values) if by_sex else births(values) / (1 + assumed_ratio)
        return schedule(ages, births(values) / exposure, girls / exposure, widths), boys

    return rebuild, joined(notes)


def schedule_from(
    rows: AgeTable, ratio: float | None = None, per: float = 1
) -> tuple[Schedule, float, str | None]:
    """A file's schedule, its sex ratio at birth, and a note. A `ratio` given overrides the file's own."""
    both, girls = _rates(rows, "births", "asfr", per), _rates(rows, "female_births", "asfr_female", per)
    widths, note = _widths(rows), None
    if both is not None and girls is not None:
        if (faults := np.flatnonzero(girls > both)).size:
            raise rows.error("there are more daughters than births.", rows.cells.index[faults[0]])
        if rows.has("births", "female_births"):
            births, daughters = rows.counts("births").sum(), rows.counts("female_births").sum()
        else:
            births, daughters = both @ widths, girls @ widths
        ratio = ratio or float(births / (daughters or 1) - 1)
    else:
        ratio = ratio or SEX_RATIO_AT_BIRTH
        note = _assumption(ratio)
        if both is not None:
            girls = both / (1 + ratio)
        elif girls is not None:
            both = girls * (1 + ratio)
        else:
            raise rows.lacks("a column 'asfr', or the columns 'births' and 'women'")
    with rows.named_in_errors():
        return schedule(rows.ages, both, girls, widths), ratio, note


def net_maternity_from(rows: AgeTable, rates: Schedule) -> Floats | None:
    """From a column `net_maternity`, or `nLx` on any radix that is a power of ten."""
    if rows.has("net_maternity"):
        return rows.numbers("net_maternity")
    if not rows.has("nLx"):
        return None
    years_lived = rows.numbers("nLx")
    if not years_lived.any():
        raise rows.error("nLx is 0 at every age.")
    return floats(
        rates.asfr_female * years_lived / 10 ** np.ceil(np.log10((years_lived / rates.width).max()))
    )


def _rates(rows: AgeTable, events: str, role: str, per: float) -> Floats | None:
    if rows.has(events, "women"):
        rates = rows.rates(events, "women")
    elif rows.has(role):
        rates = rows.numbers(role, per=per)
    else:
        return None
    if (faults := np.flatnonzero(rates > 1)).size:
        raise rows.error(
            "the fertility rate is over 1 birth a year for each woman. Give --per 1000?",
            rows.cells.index[faults[0]],
        )
    return rates


def _widths(rows: AgeTable) -> Floats:
    """The last group is as wide as it says, else as wide as the one before."""
    widths, (first, last) = np.diff(rows.ages), rows.ranges[-1]
    return np.append(widths, last - first + 1 if last and last > first else widths[-1] if widths.size else 5)


def _assumption(ratio: float) -> str:
    return f"The sex ratio at birth is assumed to be {100 * ratio:.4g}."
