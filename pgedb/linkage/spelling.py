"""Reduces names and addresses to forms that spelling, script and word order do not disturb."""

import re
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

_NO_VALUE = re.compile(
    r"(n ?a|nil|none|null|nan|d ?k|x+|0+|missing|blank|unknown|not? (yet )?(known|stated|given|available)"
    r"|don ?t know|na ?maloom)?"
)
# What follows "baby of" names a parent, and would make twins look like one child.
_NO_NAME = re.compile(
    r"((baby|infant|child|new ?born|twin|boy|girl|male|female|son|daughter|wife|un ?named|no ?name|nameless"
    r"|not (yet )?named|still ?born|be ?na+m|bach+[ai]|shishu|[ab]|\d+)\d?\b ?)++(of\b.*)?|[bsdw] o\b.*"
)
_RELATIVE = re.compile(r" ([sdw] o|(son|daughter|wife) of) .*")
_TITLES = frozenset(
    {"mr", "mrs", "ms", "miss", "mst", "mosammat", "dr", "haji", "late", "sri", "shri", "smt", "baby"}
)
# So common, and so often left out or exchanged, that they count only in a name that has nothing else.
_COURTESY_NAME = re.compile(r"m[aiu]?h[aiu]?m[aiu]?d|mu?h?d|bibi|b[ai]gu?a?m|kh?atun")
_SPELLINGS = tuple(
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ee|ie|y", "i"), ("oo|ou|o", "u"), ("e", "a"), ("ph", "f"), ("ck|q", "k"), ("v", "w"),
        (r"(.)\1+", r"\1"), (r"(?<=[aiu])h$", ""),
    )
)  # fmt: skip
_CONSONANTS = str.maketrans("zc", "jk", "aiuwh")
_START_LENGTH = 10
# Edit distances take quadratic time, and no name or address needs more.
_LONGEST_TEXT = 200


class Name(NamedTuple):
    written: str
    sorted: str
    consonants: str
    first: str
    last: str


class Address(NamedTuple):
    written: str
    number: str | None
    letters: str | None
    start: str | None
    end: str | None


def read_name(text: str) -> Name | None:
    """None for a blank, or for a stand-in such as "Baby" or "not known"."""
    plain = _plain(text)
    if _NO_VALUE.fullmatch(plain) or _NO_NAME.fullmatch(plain):
        return None
    words = [_folded(word) for word in _RELATIVE.sub("", plain).split() if word not in _TITLES]
    words = [word for word in words if not _COURTESY_NAME.fullmatch(word)] or words
    if not words:
        return None
    consonants = "".join(sorted(word.translate(_CONSONANTS) or word for word in words))
    return Name("".join(words), "".join(sorted(words)), consonants, words[0], words[-1])


def read_household(text: str) -> str | None:
    """Reads `HH-007/2` and `hh 7 2` as one household."""
    plain = _plain(text)
    if _NO_VALUE.fullmatch(plain):
        return None
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[a-z]+", plain))


def read_address(text: str) -> Address | None:
    plain = _plain(text)
    if _NO_VALUE.fullmatch(plain):
        return None
    numbers = " ".join(number.lstrip("0") or "0" for number in re.findall(r"\d+", plain))
    parts = [re.findall("[a-z]+", _plain(part)) for part in re.split("[,،]", text[:_LONGEST_TEXT])]
    lettered = [[_folded(word) for word in part] for part in parts if part]
    if not lettered:
        return Address(numbers, numbers, None, None, None)
    letters = "".join(word for part in lettered for word in part)
    end = "".join(lettered[-1]) if len(parts) > 1 else lettered[-1][-1]
    return Address(numbers + letters, numbers or None, letters, letters[:_START_LENGTH], end)


def _plain(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", re.sub("['`]", "", anyascii(text[:_LONGEST_TEXT]).lower())))


@lru_cache(maxsize=100_000)
def _folded(word: str) -> str:
    if word.isdigit():
        return word
    for pattern, sound in _SPELLINGS:
        word = pattern.sub(sound, word)
    return word
