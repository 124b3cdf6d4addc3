"""Compares names and addresses word by word."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage import levels
from pgedb.linkage.arrays import BLANK, Flags, Integers
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.parts import Grades, Pairs, Part, Shared, first_met
from pgedb.linkage.spelling import read_address, read_name
from pgedb.linkage.texts import Alignment, Texts
from pgedb.linkage.word_order import ordered_alike
from pgedb.linkage.words import Vocabulary

# The level of a word on which the pair has already agreed in another name. Its rarity must not count again.
COUNTED = -2

# The words of the shorter name, with guesses at how often relatives share each. The fit finds the custom.
PLACES = {"only": 0.3, "first": 0.05, "last": 0.6, "last but one": 0.3, "second": 0.2, "third": 0.2}
_SHARED_NAMES = {"name": Shared(0.5, 0.5, 1), "head_name": Shared(1, 1, 0.5)}
# Those guesses weigh as much as this many cards. Even a family name is not quite always shared.
_PRIOR_CARDS, _MOST_SHARED = 30, 0.95
_MOST_NAME_WORDS, _MOST_ADDRESS_WORDS = len(PLACES) - 1, 6


class Names:
    """All the names on a card. They are compared together so that a surname in two of them counts once."""

    def __init__(self, columns: Mapping[str, "pd.Series[Any]"], layout: Layout) -> None:
        vocabulary = Vocabulary(list(columns.values()), read_name, _MOST_NAME_WORDS)
        self._names = {
            field: Texts(vocabulary, ordered_alike(table, vocabulary.sound, layout), layout)
            for field, table in zip(columns, vocabulary.tables, strict=True)
        }

    def parts(self) -> list[Part]:
        parts = []
        for field, texts in self._names.items():
            whole = _SHARED_NAMES.get(field, Shared(0.5, 0.5, 0.5))
            earlier: tuple[str, ...] = ()
            for place in _places(texts):
                shared = self._shared_by_kin(place) if field == "name" else whole
                parts.append(Part(f"{field}: {place}", levels.WORD, shared, earlier, fails_with_them=True))
                earlier = (parts[-1].name, *earlier)
            parts.append(Part(f"{field}: length", levels.WORD_COUNT, whole))
            parts.append(Part(f"{field}: order", levels.WORD_ORDER, whole))
            if field != next(iter(self._names)):
                parts += [
                    Part(f"{field}: {words} repeated", levels.REPEATED_WORD, whole)
                    for words in ("first", "rest")
                ]
        return parts

    def _shared_by_kin(self, place: str) -> Shared:
        """A word that is in the head's name too is the household's. That shows which is the family name."""
        share = PLACES[place]
        if "head_name" in self._names:
            own, head = self._names["name"], self._names["head_name"]
            cards, position = _at_place(place, own.length)
            in_head = (head.usual[cards] == own.usual[cards, position][:, None]).any(axis=1).sum()
            with_head = np.count_nonzero(head.length[cards])
            share = float(_MOST_SHARED * in_head + _PRIOR_CARDS * share) / (with_head + _PRIOR_CARDS)
        return Shared(share, share, 1)

    def blocking_keys(self) -> list[Integers]:
        return [key for texts in self._names.values() for key in texts.blocking_keys()]

    def compare(self, pairs: Pairs) -> list[Grades]:
        grades = []
        # A row for each pair, with the words that were paired in its earlier names and their levels there.
        earlier, earlier_level = np.empty((2, len(pairs.left), 0), np.int8)
        for texts in self._names.values():
            aligned = texts.align(pairs)
            level = aligned.level.copy()
            rows = np.flatnonzero((earlier != BLANK).any(axis=1))
            # Where a word only resembled its partner, agreement here is new evidence. Nothing else is.
            says_no_more = (earlier_level[rows, None, :] <= levels.SHORTENED) | ~aligned.agrees[rows, :, None]
            own, facing = (words[:, :, None] for words in _facing_words(texts, aligned, rows))
            seen = earlier[rows, None, :]
            is_seen = ((own == seen) | (facing == seen)) & (seen != BLANK)
            level[rows] = np.where((is_seen & says_no_more).any(axis=2), COUNTED, level[rows])
            grades += [*_by_place(texts, aligned, level), *_shape(texts, aligned)]
            if earlier.shape[1]:
                surely_agreed = (is_seen & (earlier_level[rows, None, :] <= levels.ONE_SLIP)).any(axis=2)
                grades += _repeated(texts, aligned, surely_agreed, rows)

            both_levels = np.tile(aligned.level, 2)
            rows = np.flatnonzero((aligned.level < levels.DIFFERENT).any(axis=1))
            both_words = np.full(both_levels.shape, BLANK, np.int32)
            both_words[rows] = np.hstack(_facing_words(texts, aligned, rows))
            both_words[both_levels == levels.DIFFERENT] = BLANK
            earlier, earlier_level = np.hstack([earlier, both_words]), np.hstack([earlier_level, both_levels])
        return grades


def _places(texts: Texts) -> list[str]:
    return [*PLACES][: 1 if texts.width == 1 else texts.width + 1]


def _at_place(place: str, length: Integers) -> tuple[Integers, Integers | int]:
    """The names that have a word at the place, and its position in each. No word has two places."""
    number = [*PLACES].index(place)
    rows = np.flatnonzero(length == 1 if place == "only" else length >= max(number, 2))
    from_start = {"only": 0, "first": 0, "second": 1, "third": 2}
    return rows, from_start[place] if place in from_start else length[rows] - (1 if place == "last" else 2)


def _facing_words(texts: Texts, aligned: Alignment, rows: Integers) -> tuple[Integers, Integers]:
    """The shorter name's words, and for each its partner or else any unpaired word in the same place."""
    shorter, longer, partner = aligned.shorter[rows], aligned.longer[rows], aligned.partner[rows]
    position = np.arange(texts.width)
    is_last = position == texts.length[shorter, None] - 1
    opposite = np.where(is_last, texts.length[longer, None] - 1, position)
    is_free = ~(opposite[:, :, None] == partner[:, None, :]).any(axis=2)
    facing = texts.usual[longer[:, None], np.where(partner >= 0, partner, opposite)]
    return texts.usual[shorter], np.where((partner >= 0) | is_free, facing, BLANK)


def _by_place(texts: Texts, aligned: Alignment, level: Integers) -> list[Grades]:
    length = texts.length[aligned.shorter]
    grades = []
    for place in _places(texts):
        rows, position = _at_place(place, length)
        found = Grades(np.full(len(length), BLANK, np.int8), np.ones(len(length), np.float32))
        found.level[rows], found.frequency[rows] = level[rows, position], aligned.frequency[rows, position]
        grades.append(found)
    return grades


def _repeated(texts: Texts, aligned: Alignment, repeated: Flags, rows: Integers) -> list[Grades]:
    """How the words that agreed in an earlier name agree here: the first, and the worst of the rest.

    `repeated` flags those words, for the pairs in `rows`.
    """
    level = np.full((2, len(aligned.level)), BLANK, np.int8)
    found = np.digitize(aligned.level[rows], (levels.ONE_SLIP, levels.SIMILAR_NAME))
    found[~repeated | (texts.words[aligned.shorter[rows]] == BLANK)] = BLANK
    level[:, rows] = found[:, 0], found[:, 1:].max(axis=1, initial=BLANK)
    return [Grades(each, np.ones(len(each), np.float32)) for each in level]


def _shape(texts: Texts, aligned: Alignment) -> list[Grades]:
    """Whether the names have as many words, and whether those that agree stand in the same order."""
    length, other_length = texts.length[aligned.shorter], texts.length[aligned.longer]
    order = np.full(len(length), BLANK, np.int8)
    paired = aligned.agrees & (aligned.partner >= 0)
    rows = np.flatnonzero(paired.any(axis=1) & (length > 1))
    partner = np.where(paired[rows], aligned.partner[rows], BLANK)
    turned = ((partner >= 0) & (partner < np.maximum.accumulate(partner, axis=1))).any(axis=1)
    turned |= (partner[:, 0] == other_length[rows] - 1) | (
        partner[np.arange(len(rows)), length[rows] - 1] == 0
    )
    # A father's name is his son's without its first word.
    shifted = (partner[:, 0] > 0) | (partner[:, 1:] == 0).any(axis=1)
    order[rows] = first_met([~turned & ~shifted, ~turned])
    count = np.where(length == 0, BLANK, length != other_length).astype(np.int8)
    return [Grades(level, np.ones(len(level), np.float32)) for level in (count, order)]


class AddressWords:
    """The words of an address are one part, since a street implies its town. Only the rarest is weighed."""

    def __init__(self, part: Part, layout: Layout, texts: "pd.Series[Any]") -> None:
        vocabulary = Vocabulary([texts], read_address, _MOST_ADDRESS_WORDS)
        self._part, self._texts = part, Texts(vocabulary, vocabulary.tables[0], layout)
        # Words such as "road" make up little of an address.
        self._weights = (self._texts.words >= 0) * (0.1 - np.log(self._texts.frequencies.overall))
        self._total = self._weights.sum(axis=1)

    def parts(self) -> list[Part]:
        return [self._part]

    def blocking_keys(self) -> list[Integers]:
        return self._texts.blocking_keys()[:2]

    def compare(self, pairs: Pairs) -> list[Grades]:
        aligned, length = self._texts.align(pairs), self._texts.length
        level = np.full(len(pairs.left), len(levels.ADDRESS) - 1, np.int8)
        frequency = np.ones(len(level), np.float32)
        rows = np.flatnonzero(aligned.agrees.any(axis=1))
        shorter, longer, agrees = aligned.shorter[rows], aligned.longer[rows], aligned.agrees[rows]
        share = (
            2 * (self._weights[shorter] * agrees).sum(axis=1) / (self._total[shorter] + self._total[longer])
        )
        words = agrees.sum(axis=1)
        contained = (words == length[shorter]) & (share >= 0.2)
        level[rows] = first_met([words == length[longer], contained, share >= 0.55, share >= 0.2])
        frequency[rows] = np.where(agrees, aligned.frequency[rows], 1).min(axis=1)
        level[length[aligned.shorter] == 0] = BLANK
        return [Grades(level, frequency)]
