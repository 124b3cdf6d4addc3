"""Cleans the text of one cell or heading."""

import re
import unicodedata

SPREADSHEET_ERROR = r"#[A-Z/0]+[!?]|#N/A|#formula .*"
# Zero-width joiners stay: they are part of Bengali and Urdu spelling.
_INVISIBLE = re.compile("[\x00\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_SPACE = re.compile("[\\s\x01-\x1f\x7f]+")
_FORMULA_GUARD = re.compile(r"^'(?=[=+\-@])")
_PUNCTUATION = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | {"٫": ".", "٬": ",", "،": ",", "’": "'", "؍": "/", "۔": "."}
)
_MISSING = re.compile(
    r"[-.?*]*|\.[a-z]|n[./]?[adks]\.?|#n/a|<na>|nan|nat|null|none|\\n|dk|d/k|unk|unknown|missing|refused"
    r"|not[ _](stated|known|reported|available|applicable|recorded|specified)|do(n'?t| not) know"
    r"|unspecified|unstated|no (answer|response)|age (unknown|not stated)|unknown age|অজানা|نامعلوم"
)


def clean(text: str) -> str:
    """Without padding, invisible characters, or the quote that keeps a spreadsheet from running it."""
    if text.isascii() and text.isalnum():
        return text
    visible = _SPACE.sub(" ", _INVISIBLE.sub("", text)).strip()
    return _FORMULA_GUARD.sub("", unicodedata.normalize("NFC", visible))


def western_digits(text: str) -> str:
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(character, character)) for character in text)


def fold(text: str) -> str:
    """A form in which spellings of one value agree: lower case, Western digits, plain dashes."""
    if text.isascii():
        return clean(text).lower()
    return western_digits(unicodedata.normalize("NFKC", clean(text))).translate(_PUNCTUATION).casefold()


def key(text: str) -> str:
    """As `fold`, and `5.0` is `5`: for looking a value up among codes."""
    folded = fold(text)
    return re.sub(r"^(-?\d+)\.0+$", r"\1", folded) if "." in folded else folded


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(fold(text)))


def heading(text: str) -> str:
    """`Mother's Age` and `motherAge` as `mothers_age` and `mother_age`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    return "_".join(re.sub(r"[!-$&-/:-@\[-`{-~]", " ", fold(spaced).replace("'", "")).split())
