"""Splits texts into words, and says how alike two words are."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rapidfuzz.distance import OSA, Postfix, Prefix
from rapidfuzz.process import cdist, cpdist

from pgedb.linkage import levels
from pgedb.linkage.alphabets import Word
from pgedb.linkage.arrays import BLANK, Flags, Integers, Strings
from pgedb.linkage.spacing import spaced_alike
from pgedb.linkage.spelling import consonants, folded

# A word on this many cards is taken to be a real one, unless it is rare beside a word one slip away.
_ESTABLISHED_CARDS, _SHARE_OF_A_SLIP = 3, 0.04
_COMMONEST_WORDS, _WORDS_IN_A_BATCH = 3000, 5000
# A word must have this many letters for so many slips to leave it recognisable.
_LETTERS_FOR_A_SLIP, _LETTERS_FOR_TWO, _LETTERS_FOR_THREE = 3, 5, 8


def slips(left: Strings, right: Strings) -> Integers:
    """Letters added, dropped, changed or exchanged between each pair of texts, counted up to 5."""
    if not len(left):
        return np.zeros(0, np.int8)
    counted: Integers = cpdist(left, right, scorer=OSA.distance, score_cutoff=4, dtype=np.int8)
    return counted


def letter_sets(texts: Strings) -> Integers:
    """The letters of each text as bits, with which most pairs of texts can be ruled out at little cost."""
    return np.array([sum({1 << (ord(letter) % 31) for letter in text}) for text in texts], np.int32)


class Vocabulary:
    """The words of one or more columns of text.

    `tables` has an array for each column, with a row for each card: its words' numbers, then blanks.
    `usual` gives each word a number that it shares with its other spellings and with slips of it.
    """

    def __init__(
        self, columns: Sequence["pd.Series[Any]"], read: Callable[[str], tuple[Word, ...]], most_words: int
    ) -> None:
        text_codes, distinct = pd.factorize(pd.concat(columns))
        cards = np.bincount(text_codes + 1, minlength=len(distinct) + 1)[1:].tolist()
        texts = spaced_alike([read(str(text)) for text in distinct], cards)
        numbers: dict[Word, int] = {}
        width = min(max([1, *map(len, texts)]), most_words)
        # The last row is for the missing text, whose code is -1.
        table = np.full((len(texts) + 1, width), BLANK, np.int32)
        for row, words in zip(table, texts, strict=False):
            kept = words if len(words) <= width else (*words[: width - 2], *words[-2:])
            row[: len(kept)] = [numbers.setdefault(word, len(numbers)) for word in kept]
        self.tables = np.split(table[text_codes], len(columns))

        self.text = np.array([word.text for word in numbers], object)
        self._transliterated = np.array([word.transliterated for word in numbers], bool)
        self._is_character = np.array([bool(word.character) for word in numbers], bool)
        self._folded = np.array([folded(text) for text in self.text], object)
        self._consonants = np.array([consonants(text) for text in self._folded], object)
        self._letters = letter_sets(self._folded)
        self._length = _lengths(self.text)
        # Each of these ends with a blank, so that it can be indexed by a table.
        self.sound = np.append(pd.factorize(self._consonants)[0], BLANK)
        used = np.concatenate(self.tables).ravel()
        form, forms = pd.factorize(self._folded)
        counts = np.bincount(form[used[used >= 0]], minlength=len(forms))
        usual = _usual_forms(np.asarray(forms, object), counts)
        self.usual = np.append(usual[form], BLANK)
        self._cards = counts[form]
        # For a slip, the first word that has its usual form.
        first_with_form = np.unique(form, return_index=True)[1]
        self._meant = np.where(usual[form] == form, np.arange(len(form)), first_with_form[usual[form]])
        self._established = (usual[form] == form) & (counts[form] >= _ESTABLISHED_CARDS)

        established = np.flatnonzero(self._established)
        self._nearest_across = self._distances_across(established[np.argsort(-counts[form[established]])])
        # Most pairs of words are of common ones, whose levels are remembered. The last row is for the rest.
        rank = np.argsort(np.argsort(-np.bincount(used[used >= 0], minlength=len(numbers))))
        self._remembered = np.minimum(rank, _COMMONEST_WORDS).astype(np.int32)
        self._memory = np.full((min(len(numbers), _COMMONEST_WORDS) + 1) ** 2, BLANK, np.int8)

    def grade(self, left: Integers, right: Integers) -> Integers:
        """The level of each pair of words, on the scale `levels.WORD`."""
        side = min(len(self.text), _COMMONEST_WORDS) + 1
        places = self._remembered[left] * side + self._remembered[right]
        grades: Integers = self._memory[places]
        new = np.flatnonzero(grades == BLANK)
        grades[new] = levels.DIFFERENT
        rows = new[self._may_be_alike(left[new], right[new])]
        if len(rows):
            codes, distinct = pd.factorize(left[rows].astype(np.int64) * len(self.text) + right[rows])
            grades[rows] = self._grade_with_slips_mended(*np.divmod(distinct, len(self.text)))[codes]
        self._memory[places[new]] = grades[new]
        self._memory[-side:] = self._memory[side - 1 :: side] = BLANK
        return grades

    def _distances_across(self, commonest_first: Integers) -> Integers:
        """How far each established word is from the nearest such word of the other script."""
        nearest = np.zeros(len(self.text), np.int32)
        foreign = self._transliterated[commonest_first]
        one, other = (commonest_first[side][:_COMMONEST_WORDS] for side in (foreign, ~foreign))
        if len(one) and len(other):
            distances = sum(
                cdist(forms[one], forms[other], scorer=OSA.distance, dtype=np.int32)
                for forms in (self._folded, self._consonants)
            )
            nearest[one], nearest[other] = np.min(distances, axis=1), np.min(distances, axis=0)
        return nearest

    def _may_be_alike(self, left: Integers, right: Integers) -> Flags:
        one, other = self._letters[left], self._letters[right]
        shared = one & other
        unshared = np.maximum(np.bitwise_count(one ^ shared), np.bitwise_count(other ^ shared))
        alike: Flags = unshared <= 2 + (np.bitwise_count(shared) >= 4)
        alike |= (shared == one) | (shared == other) | (self.sound[left] == self.sound[right])
        if self._transliterated.any():
            alike |= self._transliterated[left] != self._transliterated[right]
        return alike

    def _grade_with_slips_mended(self, left: Integers, right: Integers) -> Integers:
        """A slip and a change of script can together leave little alike, so the word meant is tried too."""
        grades = self._grade_distinct(left, right)
        across = self._transliterated[left] != self._transliterated[right]
        rows = np.flatnonzero(across & (grades > levels.ONE_SLIP))
        if len(rows):
            mended = self._grade_distinct(self._meant[left[rows]], self._meant[right[rows]])
            grades[rows[mended <= levels.OTHER_SCRIPT]] = levels.ONE_SLIP
        return grades

    def _grade_distinct(self, left: Integers, right: Integers) -> Integers:
        shorter = np.minimum(self._length[left], self._length[right])
        longer = np.maximum(self._length[left], self._length[right])
        as_written = slips(self.text[left], self.text[right])
        as_folded = slips(self._folded[left], self._folded[right])
        fewest = np.minimum(as_written, as_folded)
        one_slip = (fewest <= 1) & (longer >= _LETTERS_FOR_A_SLIP)
        two_slips = (longer >= _LETTERS_FOR_TWO) & (fewest <= 2) & (as_written <= 3)
        two_slips |= (longer >= _LETTERS_FOR_THREE) & (as_written <= 3)
        sounds = np.minimum(_lengths(self._consonants[left]), _lengths(self._consonants[right]))
        same_sound = self.sound[left] == self.sound[right]

        across = self._transliterated[left] != self._transliterated[right]
        in_sound = np.zeros(len(left), np.int8)
        in_sound[across] = slips(self._consonants[left[across]], self._consonants[right[across]])
        near_sound = across & (sounds >= 2) & (in_sound <= 1)
        established = self._established[left] & self._established[right]
        # Of two Latin names that are both like a name in another script, only the nearer is its spelling.
        nearest = as_folded + in_sound <= np.maximum(self._nearest_across[left], self._nearest_across[right])
        counterparts = across & established & nearest & (same_sound | near_sound)
        # In a long list, even a slip of a common name recurs.
        fewer, more = np.sort([self._cards[left], self._cards[right]], axis=0)
        two_names = established & ~counterparts & ((fewer > _SHARE_OF_A_SLIP * more) | across)

        begins, ends = (
            cpdist(self.text[left], self.text[right], scorer=end.similarity) == shorter
            for end in (Prefix, Postfix)
        )
        shortened = (begins & (shorter >= 3)) | (ends & (shorter >= 4))
        sounds_alike = (same_sound & (sounds >= 2)) | (near_sound & (sounds >= 3))
        characters = self._is_character[left] & self._is_character[right]
        conditions = {
            levels.SAME: np.where(characters, left == right, as_written == 0),
            levels.RESPELLED: np.where(characters, as_written == 0, (as_folded == 0) & ~across),
            levels.DIFFERENT: characters,
            levels.OTHER_SCRIPT: counterparts | (across & ((as_folded == 0) | (same_sound & ~two_names))),
            levels.INITIAL: begins & (shorter == 1),
            levels.SIMILAR_NAME: two_names & (one_slip | sounds_alike | two_slips | shortened),
            levels.ONE_SLIP: one_slip,
            levels.SOUNDS_ALIKE: sounds_alike,
            levels.TWO_SLIPS: two_slips,
            levels.SHORTENED: shortened,
            levels.FAINTLY_ALIKE: (2 * as_written <= longer) & (as_written <= 4) & ~two_names,
        }
        return np.select(list(conditions.values()), list(conditions), levels.DIFFERENT)


def _lengths(texts: Strings) -> Integers:
    return np.fromiter(map(len, texts), np.int16, len(texts))


def _usual_forms(forms: Strings, counts: Integers) -> Integers:
    """For a rare form that is one slip from a common one, that one's position. For any other, its own."""
    usual = np.arange(len(forms))
    common = np.argsort(-counts, kind="stable")[:_COMMONEST_WORDS]
    common = common[(counts[common] >= _ESTABLISHED_CARDS) & (_lengths(forms[common]) > _LETTERS_FOR_A_SLIP)]
    for start in range(0, len(forms) if len(common) else 0, _WORDS_IN_A_BATCH):
        rows = np.arange(start, min(start + _WORDS_IN_A_BATCH, len(forms)))
        near = cdist(forms[rows], forms[common], scorer=OSA.distance, score_cutoff=1, dtype=np.int8) <= 1
        nearest = common[near.argmax(axis=1)]
        rare = (counts[rows] < _ESTABLISHED_CARDS) | (counts[rows] <= _SHARE_OF_A_SLIP * counts[nearest])
        usual[rows] = np.where(near.any(axis=1) & rare, nearest, rows)
    return usual
