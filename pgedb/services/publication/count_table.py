"""One series' events, or the people, by province, sex and age, with every total that some figure shows."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from pgedb.services.publication.disclosure import Terms, must_hide

Ages = tuple[int, int]
OLDEST = 999
# Distinct from 0+, which a round can record as an age group.
ALL_AGES: Ages = (-1, OLDEST)


class CountKey(NamedTuple):
    """A count or a total. With `weights`, a sum of age groups so weighted, as in total fertility."""

    province: str
    sex: str
    ages: Ages
    weights: tuple[tuple[Ages, Fraction], ...] = ()


class CountTable:
    def __init__(self, counts: Mapping[CountKey, float]) -> None:
        """`counts` has the sample's events in each cell that is published as a count."""
        self.counts = dict(counts)
        self.provinces = sorted({cell.province for cell in counts} - {"All"}) or ["All"]
        # Events of unknown sex are taken as known to the reader, as there are mostly none.
        self.sexes = sorted({cell.sex for cell in counts} - {"both"}) or ["both"]
        self.age_groups = sorted({cell.ages for cell in counts} - {ALL_AGES}) or [ALL_AGES]
        finest = product(self.provinces, self.sexes, self.age_groups)
        self._numbers = {place: number for number, place in enumerate(finest)}
        self._secret: set[CountKey] = set()

    def add(self, cell: CountKey) -> None:
        """Adds a total that is not published as a count, but that a rate gives away."""
        if cell not in self.counts:
            parts = (CountKey(cell.province, cell.sex, ages) for ages in self._ages_in(cell))
            self.counts[cell] = sum(self.counts.get(part, 0) for part in parts)

    def keep_secret(self, cell: CountKey) -> None:
        self._secret.add(cell)

    def hidden(self, least: int) -> set[CountKey]:
        """The cells with fewer than `least` events, and the others that must go with them."""
        secret = self._secret | {cell for cell, count in self.counts.items() if count < least}
        if not secret:
            return secret
        sums = {cell: self._terms(cell) for cell in sorted(self.counts, key=self._importance)}
        lines = [(total, parts) for total in sums for parts in self._breakdowns(total)]
        while True:
            hidden = must_hide(sums, secret)
            if not (cover := self._cover(lines, hidden, least)):
                return hidden
            secret |= cover

    def _cover(
        self, lines: list[tuple[CountKey, list[CountKey]]], hidden: set[CountKey], least: int
    ) -> set[CountKey]:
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

    def _importance(self, cell: CountKey) -> tuple[bool, float, bool, bool, CountKey]:
        return cell.ages != ALL_AGES, -self.counts[cell], cell.province != "All", cell.sex != "both", cell

    def _terms(self, cell: CountKey) -> Terms:
        weights = dict(cell.weights)
        return {
            self._numbers[place]: weights.get(place[2], 1)
            for place in product(self._provinces_in(cell), self._sexes_in(cell), self._ages_in(cell))
        }

    def _breakdowns(self, total: CountKey) -> Iterator[list[CountKey]]:
        for parts in (
            [total._replace(province=province) for province in self._provinces_in(total)],
            [total._replace(sex=sex) for sex in self._sexes_in(total)],
            [total._replace(ages=ages) for ages in self._ages_in(total)],
        ):
            if len(parts) > 1 and not total.weights and all(part in self.counts for part in parts):
                yield parts

    def _provinces_in(self, cell: CountKey) -> list[str]:
        return [province for province in self.provinces if cell.province in ("All", province)]

    def _sexes_in(self, cell: CountKey) -> list[str]:
        return [sex for sex in self.sexes if cell.sex in ("both", sex)]

    def _ages_in(self, cell: CountKey) -> list[Ages]:
        if cell.weights:
            return [ages for ages, _ in cell.weights if ages in self.age_groups]
        return [ages for ages in self.age_groups if cell.ages[0] <= ages[0] and ages[1] <= cell.ages[1]]
