"""Reads how a round's lists overlap."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pgedb.db.choices import resolve_choice
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.methods.checks import Floats, MethodError

SYSTEMS = ("LR", "CS")
_SQL = Statements(__file__)


@dataclass(frozen=True)
class RoundOverlaps:
    """One event type in a province's dual areas. `by_area` counts the events on each combination of lists."""

    by_area: list[Counter[frozenset[str]]]
    year: int
    event: str
    matched: bool
    simulated: bool

    @property
    def other_lists(self) -> list[str]:
        return sorted({name for area in self.by_area for lists in area for name in lists} - {*SYSTEMS})

    def require_linked(self) -> None:
        """Raises MethodError if a list was never linked, since its events would all seem to be new ones."""
        run = f"Run `pgedb match --year {self.year}`"
        if not self.matched:
            raise MethodError(f"The cards of {self.year} have not been matched. {run}.")
        linked = {name for lists in self.pooled() if len(lists) > 1 for name in lists}
        for name in self.other_lists:
            if name not in linked:
                raise MethodError(f"No {self.event} of the list {name} is linked to another. {run}.")

    def pooled(self) -> Counter[frozenset[str]]:
        total = Counter[frozenset[str]]()
        for area in self.by_area:
            total.update(area)
        return total

    def three_way(self) -> Floats:
        """Events by [area, in the register, in the survey, on any other list]."""
        counts = np.zeros((len(self.by_area), 2, 2, 2))
        for place, area in enumerate(self.by_area):
            for lists, events in area.items():
                counts[place, int("LR" in lists), int("CS" in lists), int(bool(lists - {*SYSTEMS}))] += events
        return counts


def read_overlaps(reader: Reader, years: Iterable[int], province: str) -> list[RoundOverlaps]:
    """Each round's event types that have cards of some other list."""
    counted = defaultdict[tuple[Any, ...], dict[str, Counter[frozenset[str]]]](lambda: defaultdict(Counter))
    query = _SQL["overlaps"].format(years=", ".join(map(str, years)))
    for *about, area, lists, events in reader.rows(query, [province]).rows:
        counted[tuple(about)][area][frozenset(lists.split("+"))] += events
    found = (RoundOverlaps(list(areas.values()), *about) for about, areas in counted.items())
    return [each for each in found if each.other_lists]


def resolve_province(reader: Reader, year: int, province: str) -> str:
    provinces = ["All", *(row[0] for row in reader.rows(_SQL["provinces"], [year]).rows)]
    return resolve_choice("province", province, provinces)[0]
