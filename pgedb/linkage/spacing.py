"""Makes all the cards space a name alike, where some write Xiao Ming and others Xiaoming."""

from collections import Counter
from itertools import pairwise

from pgedb.linkage.alphabets import Word

Text = tuple[Word, ...]

_COMMON_CARDS, _SHORTEST_PIECE = 3, 3


def spaced_alike(texts: list[Text], cards: list[int]) -> list[Text]:
    """Joins or splits words into whichever form is commoner. `cards` is how many cards have each text."""
    whole: Counter[str] = Counter()
    apart: Counter[tuple[str, str]] = Counter()
    syllables = set()
    for words, count in zip(texts, cards, strict=True):
        for word in words:
            whole[word.text] += count
            if word.character:
                syllables.add(word.text)
        for first, second in pairwise(words):
            apart[first.text, second.text] += count

    joined, split = set(), {}
    for pieces, count in sorted(apart.items(), key=lambda item: (item[1], item[0])):
        text = "".join(pieces)
        if text not in whole or text in syllables:
            continue
        # At a tie, "Maria Weber" stays apart because both its pieces occur elsewhere, and "Rei d" does not.
        elsewhere = min(whole[piece] for piece in pieces) - count
        if syllables.issuperset(pieces) or (count, elsewhere) > (whole[text], 0):
            split[text] = pieces
        else:
            joined.add(pieces)
    kept_whole = {"".join(pieces) for pieces in joined} | syllables
    for text, count in whole.items():
        if count < _COMMON_CARDS and text not in kept_whole and (found := _common_pieces(text, whole)):
            split.setdefault(text, found)
    return [_respaced(words, joined, split) for words in texts]


def _common_pieces(text: str, cards: Counter[str]) -> tuple[str, str] | None:
    """Two common words that were run together, perhaps with a letter typed for the space."""
    for gap in (0, 1):
        for end in range(_SHORTEST_PIECE, len(text) - _SHORTEST_PIECE - gap + 1):
            if cards[text[:end]] >= _COMMON_CARDS and cards[text[end + gap :]] >= _COMMON_CARDS:
                return text[:end], text[end + gap :]
    return None


def _respaced(words: Text, joined: set[tuple[str, str]], split: dict[str, tuple[str, str]]) -> Text:
    result: list[Word] = []
    for word in words:
        if result and (result[-1].text, word.text) in joined:
            result[-1] = Word(result[-1].text + word.text, word.transliterated)
        elif word.text in split:
            result += [Word(piece, word.transliterated) for piece in split[word.text]]
        else:
            result.append(word)
    return tuple(result)
