"""Chooses what to compare on a set of cards, and compares pairs of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pgedb.linkage import levels, spelling
from pgedb.linkage.arrays import BLANK, Flags, Floats, Integers
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.parts import (
    OF_THE_DAY,
    OF_THE_HOUSEHOLD,
    PERHAPS_SHARED,
    Field,
    Grades,
    Pairs,
    Part,
    Shared,
)
from pgedb.linkage.plain_fields import (
    Age,
    Category,
    Code,
    EventDate,
    EventMonth,
    OtherDate,
    Parity,
    read_each,
)
from pgedb.linkage.worded_fields import AddressWords, Names

# A part's chances are kept for each state of the part that it follows, and for each of its own levels.
FOLLOWS_NOTHING, FOLLOWS_AGREEMENT, FOLLOWS_DISAGREEMENT = range(3)
TABLE_SHAPE = (3, 1 + len(levels.WORD))
MOST_ERRORS = 6
# Chance agreement on two parts must be correlated by this many standard errors for one to follow the other.
_CLEAR_CORRELATION = 5
# These say nothing of a person that the words themselves do not, so no part follows them.
_FORM_OF_A_NAME = (levels.WORD_COUNT, levels.WORD_ORDER, levels.REPEATED_WORD)


@dataclass(frozen=True)
class Evidence:
    """Compared pairs. `cell` and `rarity` have a row for each part and a column for each pair.

    `cell` is a position in the part's table of chances, in each row of which the blank comes first.
    `rarity` is one over the value's frequency, at the levels that are weighed by it, and otherwise 1.
    `errors` counts the parts on which a pair's cards differ, up to `MOST_ERRORS`.
    """

    pairs: Pairs
    cell: Integers
    rarity: Floats
    errors: Integers

    def take(self, rows: Integers | Flags) -> "Evidence":
        return Evidence(self.pairs.take(rows), self.cell[:, rows], self.rarity[:, rows], self.errors[rows])

    @staticmethod
    def joined(batches: list["Evidence"]) -> "Evidence":
        pairs = Pairs(*map(np.concatenate, zip(*(batch.pairs for batch in batches), strict=True)))
        arrays = zip(*((each.cell, each.rarity, each.errors) for each in batches), strict=True)
        return Evidence(pairs, *map(np.hstack, arrays))


class Comparison:
    """The fields that these cards have, ready to be compared. `identifiers` gives further columns' kinds."""

    def __init__(self, cards: pd.DataFrame, layout: Layout, identifiers: Mapping[str, str]) -> None:
        self._identifiers = identifiers
        self._fields = list(_fields(cards, layout, identifiers))
        self.parts = _household_chained([part for field in self._fields for part in field.parts()])

    def blocking_keys(self) -> list[Integers]:
        return [key for field in self._fields for key in field.blocking_keys()]

    def grades(self, pairs: Pairs) -> dict[str, Grades]:
        found = (grades for field in self._fields for grades in field.compare(pairs))
        return {part.name: grades for part, grades in zip(self.parts, found, strict=True)}

    def find_dependence(self, grades: Mapping[str, Grades]) -> None:
        """Lets sex, a name's length and each identifier follow the earlier parts with which they tend to
        agree in the `grades` of random pairs.

        So sex follows the given name wherever that stands, and a village code follows the address.
        """
        earlier: dict[Part, Integers] = {}
        for position, part in enumerate(self.parts):
            states = _states(part, grades[part.name].level)
            may_depend = (
                part.column in self._identifiers or part.name == "sex" or part.scale is levels.WORD_COUNT
            )
            if may_depend and not part.follows:
                lifts = {other: _clear_lift(states, its_states) for other, its_states in earlier.items()}
                strong = [other for other, lift in lifts.items() if lift > max(lifts.values()) / 2]
                # Names of one word are too few to show a dependence, and that word may be any of the others.
                lone_words = {f"{other.column}: only" for other in strong}
                follows = tuple(
                    other.name for other in earlier if other in strong or other.name in lone_words
                )
                self.parts[position] = replace(part, follows=follows, follows_any=True)
            if part.scale not in _FORM_OF_A_NAME:
                earlier[part] = states

    def evidence(self, pairs: Pairs, grades: Mapping[str, Grades]) -> Evidence:
        cell = np.zeros((len(self.parts), len(pairs.left)), np.int8)
        rarity = np.ones(cell.shape, np.float32)
        errors = np.zeros(len(pairs.left), np.int8)
        states: dict[str, Integers] = {}
        for row, part in enumerate(self.parts):
            level = np.maximum(grades[part.name].level, BLANK)
            if part.scale is levels.WORD:
                # Where each list has its script, kin within a list must weigh as kin between them do.
                level[level == levels.OTHER_SCRIPT] = levels.SAME
            if part.unless and part.unless in grades:
                level[grades[part.unless].level != BLANK] = BLANK
            states[part.name] = _states(part, level)
            followed = np.zeros(len(level), np.int8)
            for name in reversed([name for name in part.follows if name in states]):
                stays = states[name] == FOLLOWS_NOTHING
                if part.follows_any:
                    stays |= followed == FOLLOWS_AGREEMENT
                followed = np.where(stays, followed, states[name])
            cell[row] = followed * TABLE_SHAPE[1] + level + 1
            weighed = np.array([*(each.by_frequency for each in part.scale), False])[level]
            np.divide(1, grades[part.name].frequency, out=rarity[row], where=weighed)
            errors += level >= part.first_error
        return Evidence(pairs, cell, rarity, np.minimum(errors, MOST_ERRORS))


def _states(part: Part, level: Integers) -> Integers:
    """What each level means to a part that follows this one."""
    meanings = {True: FOLLOWS_AGREEMENT, False: FOLLOWS_DISAGREEMENT, None: FOLLOWS_NOTHING}
    states = [meanings[each.agrees] for each in part.scale]
    return np.array([*states, FOLLOWS_NOTHING], np.int8)[np.maximum(level, BLANK)]


def _clear_lift(one: Integers, other: Integers) -> float:
    """How much likelier one part is to agree where the other does. It is 0 unless that is beyond chance."""
    known = (one != FOLLOWS_NOTHING) & (other != FOLLOWS_NOTHING)
    first, second = one[known] == FOLLOWS_AGREEMENT, other[known] == FOLLOWS_AGREEMENT
    shares = np.array([first.sum(), second.sum()]) / max(len(first), 1)
    by_chance = len(first) * shares.prod()
    excess = (first & second).sum() - by_chance
    is_clear = excess > _CLEAR_CORRELATION * np.sqrt(by_chance * (1 - shares).prod() + 1)
    return float(excess / second.sum()) if is_clear else 0


def _household_chained(parts: list[Part]) -> list[Part]:
    """Head's name, household and address move together, so each follows the one before it."""
    earlier: tuple[str, ...] = ()
    chained = []
    for part in parts:
        if part.shared.housemates == 1 and part.scale not in _FORM_OF_A_NAME:
            part = replace(part, follows=earlier, fails_with_them=True)
            earlier = (part.name, *earlier)
        chained.append(part)
    return chained


def event_dates(cards: pd.DataFrame, *precisions: str) -> "pd.Series[Any]":
    """The dates that are known to one of these precisions. With no `date_precision`, all are to the day."""
    dates = _dates(cards.get("event_date", pd.Series(None, cards.index, object)))
    return dates.where(cards.get("date_precision", pd.Series("day", cards.index)).isin(precisions))


def _dates(values: "pd.Series[Any]") -> "pd.Series[Any]":
    return pd.to_datetime(values, format="ISO8601", errors="coerce").astype("datetime64[s]")


def _fields(cards: pd.DataFrame, layout: Layout, identifiers: Mapping[str, str]) -> Iterator[Field]:
    def has(column: str) -> bool:
        return column in cards and bool(cards[column].notna().any())

    def address(column: str, shared: Shared) -> Iterator[Field]:
        words = Part(f"{column}: words", levels.ADDRESS, shared)
        yield AddressWords(words, layout, cards[column])
        number = Part(f"{column}: number", levels.CODE, shared, (words.name,), fails_with_them=True)
        yield Code(number, layout, read_each(cards[column], spelling.read_address_number), typical=0.01)

    others = {column: kind for column, kind in identifiers.items() if has(column)}
    names = [*filter(has, ("name", "head_name")), *(column for column in others if others[column] == "name")]
    if names:
        yield Names({column: cards[column] for column in names}, layout)
    if has("household"):
        households = read_each(cards["household"], spelling.read_household)
        yield Code(Part("household", levels.CODE, OF_THE_HOUSEHOLD), layout, households, typical=0.005)
    if has("address"):
        yield from address("address", OF_THE_HOUSEHOLD)

    days = event_dates(cards, "day")
    yield EventDate(Part("date", levels.EVENT_DATE, OF_THE_DAY), layout, days)
    month = Part("month", levels.EVENT_MONTH, OF_THE_DAY, unless="date")
    yield EventMonth(month, layout, event_dates(cards, "day", "month"))
    if has("sex"):
        yield Category(Part("sex", levels.SEX, Shared(0.02, 0.2, 1)), layout, cards["sex"])
    # Twins have one age and one mother. Whoever misdates an event is likely to misstate an age too.
    for prefix, shared in (("", Shared(0.02, 0.3)), ("mother_", Shared(0.3, 0.9))):
        born, age = f"{prefix}birth_date", f"{prefix}age"
        if has(born):
            # On a card of a birth, the child's date of birth only repeats the date of the event.
            dates = _dates(cards[born])
            yield OtherDate(
                Part(born, levels.OTHER_DATE, shared, ("date",)), layout, dates.where(dates != days)
            )
        if has(f"{age}_from"):
            start = cards[f"{age}_from"]
            part = Part(age, levels.AGE, shared, ("date",), unless=born)
            yield Age(part, layout, start, cards.get(f"{age}_to", start))
    if has("parity"):
        part = Part("parity", levels.PARITY, Shared(0.1, 0.6), ("mother_age", "mother_birth_date"))
        yield Parity(part, layout, cards["parity"], cards.get("mother_age_from", pd.Series(0, cards.index)))

    for column, kind in others.items():
        if kind == "address":
            yield from address(column, PERHAPS_SHARED)
        elif kind == "code":
            codes = read_each(cards[column], spelling.read_code)
            yield Code(Part(column, levels.CODE, PERHAPS_SHARED), layout, codes, typical=0.0001)
        elif kind == "category":
            categories = read_each(cards[column], spelling.read_category)
            yield Category(Part(column, levels.CATEGORY, PERHAPS_SHARED), layout, categories)
        elif kind == "date":
            yield OtherDate(Part(column, levels.OTHER_DATE, PERHAPS_SHARED), layout, _dates(cards[column]))
        elif kind != "name":
            raise ValueError(f"The identifier {column} is of the unknown kind '{kind}'.")
