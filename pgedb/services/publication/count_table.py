"""One event type's counts, or the people, with every total and subset that some figure shows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from itertools import count, product
from typing import NamedTuple

from pgedb.services.publication.disclosure import Terms, must_hide

Ages = tuple[int, int]
OLDEST = 999
# Distinct from 0+, which a round can record as an age group.
ALL_AGES: Ages = (-1, OLDEST)
ANY = ""
# Each kind of event that an indicator counts, with the kind that it is part of, and the rest of that.
_SUBSETS = {
    "0-27": (ANY, "28+"),
    "0-6": ("0-27", "7-27"),
    "maternal": (ANY, "not maternal"),
    "4+": (ANY, "parity 1-3"),
}
_REMAINDERS = {rest: (whole, subset) for subset, (whole, rest) in _SUBSETS.items()}


class AreaGroup(NamedTuple):
    """Areas that no figure tells apart. A reader is taken to know which of these groups a round has."""

    province: str
    area_type: str
    systems: str


class CountKey(NamedTuple):
    """A count or a total. With `weights`, a sum of age groups so weighted, as in total fertility."""

    series: str
    province: str
    sex: str
    ages: Ages
    area_type: str = ANY
    # "dual" or "single", for the areas with both systems or with one.
    areas: str = ANY
    kind: str = ANY
    weights: tuple[tuple[Ages, Fraction], ...] = ()


_Line = tuple[CountKey, list[CountKey]]


class CountTable:
    def __init__(self, counts: Mapping[CountKey, float], groups: Collection[AreaGroup]) -> None:
        """`counts` has the sample's events in each cell that is published as a count."""
        self.counts, self.groups = dict(counts), sorted(groups)
        self.provinces = sorted({group.province for group in groups})
        self.area_types = sorted({group.area_type for group in groups})
        # Events of unknown sex are taken as known to the reader, as there are mostly none.
        self.sexes = sorted({cell.sex for cell in counts} - {"both"}) or ["both"]
        self.age_groups = sorted({cell.ages for cell in counts} - {ALL_AGES}) or [ALL_AGES]
        self._numbers: defaultdict[tuple[object, ...], int] = defaultdict(count().__next__)
        self._remainders: set[CountKey] = set()

    def add(self, cell: CountKey, events: float) -> None:
        """Adds a count that a rate gives away. De facto and de jure counts are one cell, with the smaller."""
        self.counts[cell] = min(events, self.counts.get(cell, events))

    def summed_over_ages(self, cell: CountKey) -> float | None:
        parts = [cell._replace(ages=ages, weights=()) for ages in self._ages_in(cell)]
        found = [self.counts[part] for part in parts if part in self.counts]
        return sum(found) if found else None

    def hidden(self, least: int, also: Collection[CountKey] = ()) -> set[CountKey]:
        """The cells with fewer than `least` events, those `also` named, and the others that must go too."""
        lines = list(self._subset_lines())
        secret = {*also, *(cell for cell, events in self.counts.items() if events < least)}
        if not secret:
            return secret
        sums = {cell: self._terms(cell) for cell in sorted(self.counts, key=self._importance)}
        lines += [(total, parts) for total in sums for parts in self._parts_of(total)]
        # A part that cannot exist, such as the urban areas of a rural province, covers nothing.
        lines = [(total, [part for part in parts if any(self._sources_of(part))]) for total, parts in lines]
        lines = [line for line in lines if len(line[1]) > 1 and all(part in sums for part in line[1])]
        while True:
            hidden = must_hide(sums, secret)
            if not (cover := self._cover(lines, hidden, least)):
                return hidden
            secret |= cover

    def _subset_lines(self) -> Iterator[_Line]:
        """Adds what each subset leaves of its whole, such as late neonatal deaths: a reader can subtract."""
        for cell, events in list(self.counts.items()):
            if cell.kind in _SUBSETS:
                whole, rest = (cell._replace(kind=kind) for kind in _SUBSETS[cell.kind])
            elif cell.areas == "dual" and cell.series != "CD":
                whole, rest = cell._replace(areas=ANY), cell._replace(areas="single")
            else:
                continue
            if (total := self.counts.get(whole, self.summed_over_ages(whole))) is not None:
                self._remainders.update(each for each in (whole, rest) if each not in self.counts)
                self.counts.setdefault(whole, total)
                self.counts.setdefault(rest, total - events)
                yield whole, [cell, rest]

    def _cover(self, lines: list[_Line], hidden: set[CountKey], least: int) -> set[CountKey]:
        """More cells to hide, so that a total less its shown parts is never a small count."""
        cover: set[CountKey] = set()
        for total, parts in lines:
            if total in hidden or total in cover:
                continue
            left_over = [self.counts[part] for part in parts if part in hidden or part in cover]
            if left_over and sum(left_over) < least:
                shown = [part for part in parts if part not in hidden and part not in cover]
                cover.add(max(shown, key=self._importance, default=total))
        return cover

    def _importance(self, cell: CountKey) -> tuple[object, ...]:
        detail = (cell in self._remainders, cell.areas != ANY, cell.ages != ALL_AGES, cell.area_type != ANY)
        return *detail, -self.counts[cell], cell.province != "All", cell.sex != "both", cell

    def _terms(self, cell: CountKey) -> Terms:
        if cell.kind in _REMAINDERS:
            whole, subset = (self._terms(cell._replace(kind=kind)) for kind in _REMAINDERS[cell.kind])
            return {**whole, **{number: -factor for number, factor in subset.items()}}
        # A subset is an unknown of its own. Any other count is made of the ages at which some group starts.
        factors: Mapping[object, int | Fraction] = {cell.kind: 1}
        if cell.kind == ANY:
            weights = dict(cell.weights)
            factors = {ages[0]: weights.get(ages, 1) for ages in self._ages_in(cell)}
        return {
            self._numbers[place]: factors[place[2]]
            for place in product(self._sources_of(cell), self._sexes_in(cell), factors)
        }

    def _sources_of(self, cell: CountKey) -> Iterator[tuple[str, AreaGroup]]:
        """In an area with one system, the dual system's cards are that system's own."""
        for group in self.groups:
            is_dual = group.systems == "LR+CS"
            if (
                cell.province in ("All", group.province)
                and cell.area_type in (ANY, group.area_type)
                and cell.areas in (ANY, "dual" if is_dual else "single")
                and (is_dual or cell.series in ("CD", group.systems))
            ):
                yield cell.series if is_dual else group.systems, group

    def _parts_of(self, total: CountKey) -> Iterator[list[CountKey]]:
        if total.weights:
            return
        if total.province == "All":
            yield [total._replace(province=province) for province in self.provinces]
        if total.area_type == ANY:
            yield [total._replace(area_type=area_type) for area_type in self.area_types]
        yield [total._replace(sex=sex) for sex in self._sexes_in(total)]
        by_age = (total._replace(ages=ages) for ages in self._ages_in(total))
        # Each series has its own age groups.
        yield [part for part in by_age if part in self.counts and part != total]

    def _sexes_in(self, cell: CountKey) -> list[str]:
        return [sex for sex in self.sexes if cell.sex in ("both", sex)]

    def _ages_in(self, cell: CountKey) -> list[Ages]:
        if cell.weights:
            return [ages for ages, _ in cell.weights if ages in self.age_groups]
        return [ages for ages in self.age_groups if cell.ages[0] <= ages[0] and ages[1] <= cell.ages[1]]
