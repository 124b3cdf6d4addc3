"""Compares names and addresses word by word."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage import levels
from pgedb.linkage.arrays import BLANK, Integers
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.parts import Grades, Pairs, Part, Shared, first_met
from pgedb.linkage.spelling import read_address, read_name
from pgedb.linkage.texts import Alignment, Texts
from pgedb.linkage.word_order import ordered_alike
from pgedb.linkage.words import Vocabulary

# The level of a word on which the pair has already agreed in another field. It is no further evidence.
COUNTED = -2

# The words of the shorter name, with guesses at how often relatives share each. The fit finds the custom.
PLACES = {"only": 0.3, "first": 0.05, "last": 0.6, "last but one": 0.3, "second": 0.2, "third": 0.2}
_SHARED_NAMES = {"name": Shared(0.5, 0.5, 1), "head_name": Shared(1, 1, 0.5)}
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
                shared = Shared(PLACES[place], PLACES[place], 1) if field == "name" else whole
                parts.append(Part(f"{field}: {place}", levels.WORD, shared, earlier, fails_with_them=True))
                earlier = (parts[-1].name, *earlier)
            parts.append(Part(f"{field}: length", levels.WORD_COUNT, whole))
            parts.append(Part(f"{field}: order", levels.WORD_ORDER, whole))
        return parts

    def blocking_keys(self) -> list[Integers]:
        return [key for texts in self._names.values() for key in texts.blocking_keys()]

    def compare(self, pairs: Pairs) -> list[Grades]:
        grades = []
        agreed: list[Integers] = []
        for texts in self._names.values():
            aligned = texts.align(pairs)
            words = _agreeing_words(texts, aligned)
            level = aligned.level.copy()
            for earlier in agreed:
                for position, (rows, both_spellings) in enumerate(words):
                    level[rows[np.isin(both_spellings, earlier).any(axis=0)], position] = COUNTED
            agreed.append(np.concatenate([both_spellings.ravel() for _, both_spellings in words]))
            grades += [*_by_place(texts, aligned, level), *_shape(texts, aligned)]
        return grades


def _places(texts: Texts) -> list[str]:
    return [*PLACES][: 1 if texts.width == 1 else texts.width + 1]


def _agreeing_words(texts: Texts, aligned: Alignment) -> list[tuple[Integers, Integers]]:
    """For each position, the pairs that agree there, and a number for the pair and each card's word."""
    words = []
    for position, agrees in enumerate(aligned.agrees.T):
        rows = np.flatnonzero(agrees)
        own, partner = texts.usual[aligned.shorter[rows], position], aligned.partner[rows, position]
        other = np.where(partner >= 0, texts.usual[aligned.longer[rows], partner], own)
        words.append((rows, np.array([own, other], np.int64) * len(agrees) + rows))
    return words


def _by_place(texts: Texts, aligned: Alignment, level: Integers) -> list[Grades]:
    length = texts.length[aligned.shorter]
    grades = []
    for number, _ in enumerate(_places(texts)):
        rows = np.flatnonzero(length >= max(number, 2) if number else length == 1)
        position = (0, 0, length[rows] - 1, length[rows] - 2, 1, 2)[number]
        found = Grades(np.full(len(length), BLANK, np.int8), np.ones(len(length), np.float32))
        found.level[rows], found.frequency[rows] = level[rows, position], aligned.frequency[rows, position]
        grades.append(found)
    return grades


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
