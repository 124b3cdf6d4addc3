"""The two lists as one table of cards, with what is known about them before any field is compared."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from pgedb.linkage.arrays import BLANK, Flags, Floats, Integers
from pgedb.linkage.comparison import event_dates
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.parts import Pairs

IdPairs = Collection[tuple[int, int]]
Borders = Collection[tuple[str, str]]

# Cards of different rounds can be linked only if their months are at most this far apart.
MONTHS_ACROSS_ROUNDS = 4
_PAIRS_IN_A_BATCH = 200_000


class Lists:
    """The arguments are those of `link_lists`. A card is known by its position, the left list's first.

    A pair is known by one number: its first card's position times the number of cards, plus its second's.
    """

    def __init__(
        self,
        left: pd.DataFrame,
        right: pd.DataFrame,
        year: int | None,
        settled: IdPairs,
        rejected: IdPairs,
        borders: Borders | None,
    ) -> None:
        self.cards = cards = pd.concat([left, right], ignore_index=True)
        self.card_id = cards["card_id"].to_numpy(np.int64)
        area, areas = pd.factorize(cards.get("area", pd.Series("", cards.index)), use_na_sentinel=False)
        self.layout = Layout(area, np.arange(len(cards)) < len(left))
        self.settled, self._rejected = self._numbered(settled), self._numbered(rejected)
        first, second, _ = self.pairs(self.settled)
        self._partner = np.full(len(cards), BLANK)
        self._partner[first], self._partner[second] = second, first
        self.is_open = self._partner == BLANK
        self._round = cards["year"].to_numpy() if "year" in cards else np.zeros(len(cards))
        self.is_own: Flags = np.ones(len(cards), bool) if year is None else self._round == year
        dates = event_dates(cards, "day", "month")
        self._month = (dates.dt.year * 12 + dates.dt.month).to_numpy(float, na_value=np.nan)

        self.area_cards = np.bincount(area)
        self.open_cards = np.maximum(np.bincount(area, self.is_open), 1)
        self.zone = pd.factorize(cards["zone"])[0] if "zone" in cards else np.full(len(cards), BLANK)
        self.borders = None if borders is None else _border_matrix(borders, pd.Index(areas))
        self.cards_in_reach = self._cards_in_reach()

    def pairs(self, numbers: Integers) -> Pairs:
        left, right = (each.astype(np.int32) for each in np.divmod(numbers, len(self.cards)))
        return Pairs(left, right, self.layout.area[left] != self.layout.area[right])

    def numbers(self, pairs: Pairs) -> Integers:
        return pairs.left.astype(np.int64) * len(self.cards) + pairs.right

    def between_lists(self, pairs: Pairs) -> Flags:
        return self.layout.is_left[pairs.left] & ~self.layout.is_left[pairs.right]

    def near_in_time(self, pairs: Pairs) -> Flags:
        gap = np.abs(self._month[pairs.left] - self._month[pairs.right])
        near: Flags = (gap <= MONTHS_ACROSS_ROUNDS) | (self._round[pairs.left] == self._round[pairs.right])
        return near

    def linkable(self, pairs: Pairs) -> Flags:
        allowed = self.is_open[pairs.left] & self.is_open[pairs.right] & self.between_lists(pairs)
        flags: Flags = allowed & self.near_in_time(pairs) & ~np.isin(self.numbers(pairs), self._rejected)
        return flags

    def are_settled(self, pairs: Pairs) -> Flags:
        flags: Flags = self._partner[pairs.left] == pairs.right
        return flags

    def _numbered(self, card_ids: IdPairs) -> Integers:
        """Pairs of which a card is not here are passed over."""
        positions = pd.Index(self.card_id).get_indexer(pd.Index(np.ravel([*card_ids]))).reshape(-1, 2)
        positions = np.sort(positions[(positions >= 0).all(axis=1)], axis=1).astype(np.int64)
        return positions[:, 0] * len(self.cards) + positions[:, 1]

    def _cards_in_reach(self) -> Floats:
        """For each card, the cards of the other areas with which it is compared."""
        area = self.layout.area
        in_reach: Integers
        if self.borders is not None:
            in_reach = (self.borders @ self.area_cards)[area]
        else:
            in_reach = np.bincount(self.zone + 1)[self.zone + 1] - self.area_cards[area]
        return np.maximum(in_reach, 1).astype(float)


def batches(numbers: Integers) -> list[Integers]:
    return np.array_split(numbers, 1 + len(numbers) // _PAIRS_IN_A_BATCH)


def _border_matrix(borders: Borders, areas: "pd.Index[str]") -> csr_array:
    ends = areas.get_indexer(pd.Index([area for pair in borders for area in pair])).reshape(-1, 2)
    ends = ends[(ends >= 0).all(axis=1) & (ends[:, 0] != ends[:, 1])]
    ends = np.unique(np.concatenate([ends, ends[:, ::-1]]), axis=0)
    return csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(len(areas), len(areas)))
