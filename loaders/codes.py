"""Finds a code as another table spelt it."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from pgedb.loaders.text import key


def loose(code: str) -> str:
    """Without letter case, a closing point, or the leading zeros that a spreadsheet drops."""
    plain = code if code.isascii() and code.isdigit() else key(code).rstrip(".")
    return (plain.lstrip("0") or "0") if plain.isdigit() else plain


class Codes:
    def __init__(self, codes: Iterable[str]) -> None:
        self.exact = set(codes)
        self.alike: dict[str, list[str]] = defaultdict(list)
        for code in sorted(self.exact):
            self.alike[loose(code)].append(code)

    def find(self, code: str, other_form: str | None = None) -> list[str]:
        """The code itself if it is known, else all that it or its other form may stand for."""
        found = [code] if code in self.exact else self.alike.get(loose(code), [])
        return found or (self.find(other_form) if other_form else [])


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name's commonest spelling, letter case aside."""
    counted = Counter(names)
    usual: dict[str, str] = {}
    return {name: usual.setdefault(key(name).rstrip("."), name) for name, _ in counted.most_common()}
