"""Reads names, addresses and codes as words, and reduces a word to forms that spelling does not disturb."""

import re

from pgedb.linkage.alphabets import Word, latin_words

_NO_VALUE = re.compile(
    r"(n ?a|nil|none|null|nan|d ?k|x+|0+|missing|blank|unknown|not? (yet )?(known|stated|given|available)"
    r"|don ?t know|na ?maloom)?"
)
# What follows "baby of" names a parent, and would make twins look like one child.
_NO_NAME = re.compile(
    r"((baby|infant|child|new ?born|twin|boy|girl|male|female|son|daughter|wife|un ?named|no ?name|nameless"
    r"|not (yet )?named|still ?born|be ?na+m|bach+[ai]|shishu|[ab]|\d+)\d?\b ?)++(of\b.*)?|[bsdw] o\b.*"
)
_TITLES = frozenset(
    {"mr", "mrs", "ms", "miss", "mst", "mosammat", "dr", "haji", "late", "sri", "shri", "smt"}
)
# These are removed before transliteration. After it, عمر (Umar) could not be told from "Mr".
_TITLES_IN_OTHER_SCRIPTS = re.compile(
    r"(?<!\S)(श्रीमती|श्री|स्व|स्वर्गीय|শ্রীমতি|শ্রীমতী|শ্রী|মোছাঃ|মোসাঃ|মোছাম্মৎ|মৃত|مسماة|مرحوم|المرحوم|حاجی|الحاج)\.?\s"
)
# Words that join two parts of a name, and that one clerk writes and another leaves out.
_JOINING = re.compile(
    r"(?<=\S) (([sdw] o|a [lp]|(son|daughter|wife) of|bi?n|bi?nt[ei]?|bte?|ibn|wa?ld|zau?ja|[ae]l"
    r"|d[aeo]s?|del|l[ao]s?|[ye]|v[ao]n|de[nr]) )+(?=\S)"
)
_STANDARD_FORMS = tuple(
    (re.compile(pattern), form)
    for pattern, form in (
        (r"\b(m[aeou]?h[aeou]?m+[aeu]?d|m[ou]?h?d|moh)\b", "muhammad"),
        (r"\b(bibi|b[ae]g[ua]?m|kh?at(u|oo)n)\b", "begum"),
        # Abdul Rahim, Abdur Rahim, Abd al-Rahim and Abdulrahim are one name.
        (r"\babd([aeou][lrsz] |[aeou]l| )(?=\w)", "abd"),
    )
)
_SPELLINGS = tuple(
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("ee|ie|y", "i"), ("oo|ou|o", "u"), ("e", "a"), ("ph", "f"), ("ck|q", "k"), ("v", "w"), ("x", "ks"),
        ("(?<=[bcdgjkst])h", ""), (r"(.)\1+", r"\1"), (r"(?<=[aiu])h$", ""),
    )
)  # fmt: skip
_CONSONANTS = str.maketrans("zc", "jk", "aiuwh")
# Edit distances take quadratic time, and no name or address needs more.
_LONGEST_TEXT = 200


def read_name(text: str) -> tuple[Word, ...]:
    """The words of a name. There are none in a blank, or in a stand-in such as "Baby" or "not known"."""
    words = latin_words(_TITLES_IN_OTHER_SCRIPTS.sub("", text[:_LONGEST_TEXT]))
    if any(word.character for word in words):
        return tuple(words)
    transliterated = any(word.transliterated for word in words)
    plain = " ".join(word.text for word in words)
    if not transliterated:
        if _NO_VALUE.fullmatch(plain) or _NO_NAME.fullmatch(plain):
            return ()
        plain = " ".join(word for word in plain.removeprefix("baby ").split() if word not in _TITLES)
    plain = _JOINING.sub(" ", plain)
    for pattern, form in _STANDARD_FORMS:
        plain = pattern.sub(form, plain)
    return tuple(Word(word, transliterated) for word in plain.split())


def read_address(text: str) -> tuple[Word, ...]:
    """The words of an address, without its numbers."""
    if not _plain(text):
        return ()
    words = latin_words(text[:_LONGEST_TEXT])
    return tuple(word._replace(text=part) for word in words for part in re.findall("[a-z]+", word.text))


def read_address_number(text: str) -> str | None:
    return " ".join(number.lstrip("0") or "0" for number in re.findall(r"\d+", _plain(text))) or None


def read_household(text: str) -> str | None:
    """Reads `HH-007/2` and `hh 7 2` as one household."""
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[a-z]+", _plain(text))) or None


def read_code(text: str) -> str | None:
    """Reads `0300-123 4567` and `3001234567` as one code."""
    return _plain(text).replace(" ", "").lstrip("0") or None


def read_category(text: str) -> str | None:
    """Unlike a code, a category may well be `0`, `none` or `A+`."""
    return " ".join(text.casefold().split()) or None


def folded(word: str) -> str:
    """One form for spellings such as Yousuf and Yusuf."""
    if word.isdigit():
        return word
    for pattern, sound in _SPELLINGS:
        word = pattern.sub(sound, word)
    return word


def consonants(folded_word: str) -> str:
    """What is left of a word in a script that omits vowels."""
    return re.sub(r"(.)\1+", r"\1", folded_word.translate(_CONSONANTS))


def _plain(text: str) -> str:
    plain = " ".join(word.text for word in latin_words(text[:_LONGEST_TEXT]))
    return "" if _NO_VALUE.fullmatch(plain) else plain
