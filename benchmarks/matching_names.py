"""Names for simulated lists, and the customs by which they are written.

Most names come from the package Faker. Those in `matching_names.csv`, with their usual Latin spellings, were
written by a language model. A name's frequency falls with its rank unless Faker gives one.
"""

import csv
import importlib
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

from anyascii import anyascii

# A word as it is written in its own script and in Latin letters.
Word = tuple[str, str]
BOTH = ("LR", "CS")


@dataclass(frozen=True)
class Custom:
    """`written` gives the name that a list records, from the given names and the household's names.

    `family_first` has the lists that usually put the family name first.
    """

    source: str
    written: Callable[[random.Random, list[Word], list[Word], bool, bool], str]
    family_names: int = 1
    second_given_name: float = 0
    family_first: tuple[str, ...] = ()


def latin(words: list[Word]) -> str:
    return " ".join(spelling for _, spelling in words)


def _given_then_family(rng, given, family, female, in_register):
    return latin(given[: rng.choice((1, 2, 2))] + family)


def _spanish(rng, given, family, female, in_register):
    name = latin(given[: rng.choice((1, 2, 2))] + family[: rng.choice((1, 2, 2, 2))])
    return name if in_register else anyascii(name)


def _portuguese(rng, given, family, female, in_register):
    particle = rng.choice(("", "", "da ", "de "))
    return f"{latin(given + family[: rng.choice((0, 1, 1, 1))])} {particle}{latin(family[1:])}"


def _pinyin(rng, given, family, female, in_register):
    syllables = rng.choice(("", "", " ", "-")).join(anyascii(each).lower() for each in given[0][0]).title()
    return f"{latin(family)} {syllables}" if rng.random() < 0.85 else f"{syllables} {latin(family)}"


def _characters(rng, given, family, female, in_register):
    return family[0][0] + given[0][0]


def _patronymic(rng, given, family, female, in_register):
    joining = rng.choice((" ", " binti " if female else " bin "))
    return joining.join(word for _, word in given + family[: rng.choice((1, 2, 2))])


def _two_scripts(rng, given, family, female, in_register):
    return " ".join(native if in_register else spelling for native, spelling in given + family)


def _unaccented_in_survey(rng, given, family, female, in_register):
    return latin(given + family) if in_register else anyascii(latin(given + family))


def _family_first_in_register(rng, given, family, female, in_register):
    return latin(family + given) if in_register else latin(given + family)


def _any_order(rng, given, family, female, in_register):
    words = given + family[: rng.choice((1, 2, 2))]
    return latin(words if rng.random() < 0.7 else rng.sample(words, len(words)))


def _often_one_word(rng, given, family, female, in_register):
    return latin(given + family[: rng.choice((0, 1))])


def _son_or_wife_of(rng, given, family, female, in_register):
    joining = rng.choice(("w/o", "W/O", "wife of", "") if female else ("s/o", "S/O", "son of", ""))
    return " ".join(filter(None, (latin(given), joining, latin(family))))


def _vietnamese(rng, given, family, female, in_register):
    name = f"{latin(family)} {'Thị' if female else 'Văn'} {latin(given)}"
    return name if in_register else anyascii(name)


DEVELOPED_ON = {
    "English": Custom("en_US", _given_then_family, second_given_name=0.2),
    "German": Custom("de_DE", _given_then_family),
    "Spanish": Custom("es_MX", _spanish, family_names=2, second_given_name=0.4),
    "Portuguese": Custom("pt_BR", _portuguese, family_names=2),
    "Chinese": Custom("zh_CN", _characters, family_first=BOTH),
    "Pinyin": Custom("zh_CN", _pinyin, family_first=BOTH),
    "Patronymic": Custom("arabic", _patronymic, family_names=2),
    "North Indian": Custom("hindi", _given_then_family),
    "Devanagari, Latin": Custom("hindi", _two_scripts),
    "Bengali, Latin": Custom("bengali", _two_scripts),
    "Arabic, Latin": Custom("arabic", _two_scripts, family_names=2),
    "Hungarian": Custom("hu_HU", _family_first_in_register, family_first=("LR",)),
    "Kenyan": Custom("en_KE", _any_order, family_names=2),
    "Korean": Custom("ko_KR", _characters, family_first=BOTH),
    "Vietnamese": Custom("vi_VN", _vietnamese, family_first=BOTH),
}
# Nothing in the matcher was chosen or changed after a run on these.
HELD_BACK = {
    "Turkish": Custom("tr_TR", _unaccented_in_survey),
    "Indonesian": Custom("id_ID", _often_one_word),
    "s/o, w/o": Custom("en_IN", _son_or_wife_of),
    "Persian": Custom("fa_IR", _given_then_family),
}
CUSTOMS = DEVELOPED_ON | HELD_BACK


@cache
def _names(source: str, kind: str) -> tuple[list[Word], list[float]]:
    """The names, and their cumulative weights."""
    if "_" in source:
        provider = importlib.import_module(f"faker.providers.person.{source}").Provider
        names = provider.last_names if kind == "family" else getattr(provider, f"first_names_{kind}")
        if isinstance(names, dict):
            spelled = anyascii if source == "zh_CN" else str
            return [(name, spelled(name)) for name in names], list(accumulate(names.values()))
        words = [(name, name) for name in sorted(set(names))]
        random.Random(0).shuffle(words)
    else:
        with Path(__file__).with_name("matching_names.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["language"] == source]
        # Where there are no family names, a household's names are its forefathers'.
        kind = kind if any(row["kind"] == kind for row in rows) else "male"
        words = [(row["native"], row["latin"]) for row in rows if row["kind"] == kind]
    return words, list(accumulate(1 / (rank + 3) for rank in range(len(words))))


def draw(rng: random.Random, source: str, kind: str, count: int) -> list[Word]:
    words, weights = _names(source, kind)
    return rng.choices(words, cum_weights=weights, k=count)
