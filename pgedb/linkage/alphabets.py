"""Puts text of any script into Latin letters, close to how a clerk would spell it."""

import re
import unicodedata
from typing import NamedTuple

from anyascii import anyascii

# The scripts of South Asia, from Devanagari to Malayalam, share one layout in blocks of 128 code points.
_INDIC_BLOCKS = range(0x0900, 0x0D80, 0x80)


def _indic(*offsets: tuple[int, int]) -> str:
    ranges = (f"{chr(block + low)}-{chr(block + high)}" for block in _INDIC_BLOCKS for low, high in offsets)
    return f"[{''.join(ranges)}]"


_CONSONANT, _NUKTA, _NASAL = _indic((0x15, 0x39)), _indic((0x3C, 0x3C)), _indic((0x02, 0x02))
_LETTER_OR_NASAL = _indic((0x01, 0x39))
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # Bengali য is j at the start of a word.
        (r"(?<!\S)য(?!়)", "জ"),
        # A consonant with no vowel sign carries an "a", except at the end of a word.
        (f"({_CONSONANT}{_NUKTA}?)(?={_LETTER_OR_NASAL})", r"\1a"),
        ("ং(?!হ)", "ng"),
        (f"{_NASAL}(?=[हহਹ])", "ng"),
        (_NASAL, "n"),
        ("[ँঁ]", ""),
        # Arabic: the article is written as part of the name, and these letters are spelled as vowels.
        (r"(?<!\S)ال(?=\w{3})", ""),
        ("[اعةى]", "a"),
    )
)
# Each character of Chinese or Korean is a syllable, and is taken as a word.
_SYLLABLE = re.compile("([\u3400-\u9fff\uac00-\ud7a3])")
_END_OF_LATIN = "\u036f"
_VIETNAMESE = ("\u1e00", "\u1eff")


class Word(NamedTuple):
    """`text` is in lower-case Latin letters and digits. `character` is the Chinese or Korean one, if any."""

    text: str
    transliterated: bool = False
    character: str = ""


def latin_words(text: str) -> list[Word]:
    if text.isascii():
        return [Word(word) for word in _split(text)]
    words = []
    for written in _SYLLABLE.sub(r" \1 ", unicodedata.normalize("NFKC", text)).split():
        transliterated = any(map(_is_of_another_script, written))
        character = written if _SYLLABLE.fullmatch(written) else ""
        for pattern, replacement in _REWRITES if transliterated else ():
            written = pattern.sub(replacement, written)
        words += [Word(word, transliterated, character) for word in _split(anyascii(written))]
    return words


def _is_of_another_script(letter: str) -> bool:
    return letter.isalpha() and letter > _END_OF_LATIN and not _VIETNAMESE[0] <= letter <= _VIETNAMESE[1]


def _split(text: str) -> list[str]:
    """An apostrophe or a stray mark does not end a word."""
    return re.findall(r"[a-z0-9]+", re.sub(r"[^a-z0-9\s.,;/()_&+-]", "", text.lower()))
