"""Pairs off the words of two texts, in whatever order they are written."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pgedb.linkage import levels
from pgedb.linkage.arrays import BLANK, Flags, Floats, Integers
from pgedb.linkage.frequencies import Layout, frequencies, shares_after_previous
from pgedb.linkage.parts import Pairs
from pgedb.linkage.words import Vocabulary, letter_sets, slips

_TYPICAL_SHARE = 0.01
_LETTERS_FOR_A_SLIP, _LETTERS_AT_AN_END = 4, 3


@dataclass(frozen=True)
class Alignment:
    """`shorter` is the card whose text has fewer words. The last three arrays have a row for each pair, and
    a column for each of those words. `partner` is the position of a word in the other text."""

    shorter: Integers
    longer: Integers
    level: Integers
    partner: Integers
    frequency: Floats

    @property
    def agrees(self) -> Flags:
        return self.level <= levels.SHORTENED


class Texts:
    """One column of text, as a table of words with a row for each card."""

    def __init__(self, vocabulary: Vocabulary, table: Integers, layout: Layout) -> None:
        self._vocabulary = vocabulary
        self.length = (table >= 0).sum(axis=1).astype(np.int8)
        self.width = max(int(self.length.max(initial=0)), 1)
        self.words = table[:, : self.width]
        self.usual = vocabulary.usual[self.words].astype(np.int32)
        # Given names and family names differ in how they cluster, and either may come first.
        first = frequencies(self.usual, layout, _TYPICAL_SHARE, like=self.usual[:, 0])
        last_words = self.usual[np.arange(len(table)), self.length - 1]
        self.frequencies = frequencies(self.usual, layout, _TYPICAL_SHARE, like=last_words)
        self.frequencies.in_area[:, 0] = first.in_area[:, 0]
        self.frequencies.overall[:, 0] = first.overall[:, 0]
        self._after_previous = shares_after_previous(self.usual)

        self._text, self._unspaced = pd.factorize(np.append(vocabulary.text, "")[self.words].sum(axis=1))
        self._letters = letter_sets(self._unspaced)[self._text]
        self._letter_count = np.array([len(text) for text in self._unspaced], np.int16)[self._text]

    def blocking_keys(self) -> list[Integers]:
        """The whole text's sound in any order, each word's usual form and sound, and the text's two ends."""
        sound = self._vocabulary.sound[self.words]
        hashes = pd.util.hash_array(sound.ravel()).reshape(sound.shape) * (sound >= 0)
        whole = np.where(self.length > 1, pd.factorize(hashes.sum(axis=1))[0], BLANK)
        texts = pd.Series(self._unspaced, dtype="str").replace("", None).str
        ends = (
            pd.factorize(end)[0][self._text]
            for end in (texts[:_LETTERS_AT_AN_END], texts[-_LETTERS_AT_AN_END:])
        )
        return [whole, self.usual, sound, *ends]

    def align(self, pairs: Pairs) -> Alignment:
        """The most alike words are paired first."""
        turned = self.length[pairs.right] < self.length[pairs.left]
        shorter, longer = np.where(turned, pairs.right, pairs.left), np.where(turned, pairs.left, pairs.right)
        grades, rows = self._grades(shorter, longer)
        level = np.full((len(shorter), self.width), levels.DIFFERENT, np.int8)
        partner = np.full(level.shape, BLANK, np.int8)
        frequency = np.ones(level.shape, np.float32)
        while len(rows):
            own, other = np.divmod(grades[rows].reshape(len(rows), -1).argmin(axis=1), self.width)
            alike = grades[rows, own, other] < levels.DIFFERENT
            rows, own, other = rows[alike], own[alike], other[alike]
            level[rows, own], partner[rows, own] = grades[rows, own, other], other
            frequency[rows, own] = np.maximum(
                self.frequencies.of((shorter[rows], own), pairs.other_area[rows]),
                self.frequencies.of((longer[rows], other), pairs.other_area[rows]),
            )
            grades[rows, own, :] = grades[rows, :, other] = levels.DIFFERENT

        rows, before = np.nonzero((level[:, :-1] <= levels.SHORTENED) & (level[:, 1:] <= levels.SHORTENED))
        together = self._after_previous[shorter[rows], before + 1]
        frequency[rows, before + 1] = np.maximum(frequency[rows, before + 1], together)

        # Where a space was lost, added or moved, the words differ and the texts hardly do.
        rows = self._alike_but_for_spaces(shorter, longer)
        found, own = np.nonzero((level[rows] > levels.SHORTENED) & (self.words[shorter[rows]] >= 0))
        rows = rows[found]
        level[rows, own] = levels.TWO_SLIPS
        frequency[rows, own] = self.frequencies.in_area[longer[rows]].min(axis=1)
        return Alignment(shorter, longer, level, partner, frequency)

    def _grades(self, shorter: Integers, longer: Integers) -> tuple[Integers, Integers]:
        """The level of each word against each, and the pairs in which any two are alike."""
        grades = np.full((len(shorter), self.width, self.width), levels.DIFFERENT, np.int8)
        alike = np.zeros(len(shorter), bool)
        short_length, long_length = self.length[shorter], self.length[longer]
        for own, other in np.ndindex(self.width, self.width):
            rows = np.flatnonzero((short_length > own) & (long_length > other))
            if len(rows):
                found = self._vocabulary.grade(
                    self.words[shorter[rows], own], self.words[longer[rows], other]
                )
                grades[rows, own, other] = found
                alike[rows[found < levels.DIFFERENT]] = True
        return grades, np.flatnonzero(alike)

    def _alike_but_for_spaces(self, shorter: Integers, longer: Integers) -> Integers:
        rows = np.flatnonzero(np.bitwise_count(self._letters[longer] ^ self._letters[shorter]) <= 3)
        shorter, longer = shorter[rows], longer[rows]
        alike = self._letter_count[shorter] >= _LETTERS_FOR_A_SLIP
        alike &= self.length[longer] > self.length[shorter]
        alike |= (self._text[shorter] == self._text[longer]) & (self.length[shorter] > 0)
        texts = (self._unspaced[self._text[cards[alike]]] for cards in (shorter, longer))
        return rows[alike][
            slips(*texts) <= np.minimum(self._letter_count[shorter[alike]] // _LETTERS_FOR_A_SLIP, 2)
        ]
