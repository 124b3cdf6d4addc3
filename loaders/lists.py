"""The lists that a card can come from: the register, the survey, and the mapping's `other_lists`.

A row may name several lists, so its `system` is staged as a number with one bit for each list.
"""

from collections.abc import Sequence

from pgedb.loaders.text import heading, is_missing

REGISTER = "lr l_r register registration longitudinal_registration"
SURVEY = "cs c_s survey cross_sectional_survey"
BOTH = "both lr_cs cs_lr lrcs lr_and_cs cs_and_lr"
_MOST_OTHER_LISTS = 20
_BITS = {
    word: bits
    for bits, words in ((1, REGISTER), (2, SURVEY), (3, f"{BOTH} matched"))
    for word in words.split()
}


def list_bits(other_lists: Sequence[str]) -> dict[str, int]:
    return {name: 1 << place for place, name in enumerate(["LR", "CS", *other_lists])}


def parse_lists(text: str, other_lists: Sequence[str]) -> int | None:
    """The bits of a text such as `both` or `LR+cemetery`. None if it names an unknown list, or one twice."""
    known = _BITS | {heading(name): bit for name, bit in list_bits(other_lists).items()}
    found = 0
    for name in [text] if heading(text) in known else text.split("+"):
        bits = known.get(heading(name))
        if bits is None or bits & found:
            return None
        found |= bits
    return found


def fault_of_lists(other_lists: Sequence[str]) -> str | None:
    for name in other_lists:
        if heading(name) in _BITS:
            return (
                f"'{name}' stands for LR or CS. "
                "Give the list another name, and its cards that name under `codes`."
            )
        if not heading(name) or is_missing(name) or set(name) & set("+,") or len(name) > 40:
            return f"'{name}' is no name for a list: it needs 1 to 40 characters, without + or a comma."
    if len({heading(name) for name in other_lists}) < len(other_lists):
        return "Two lists have the same name."
    return f"A round can have {_MOST_OTHER_LISTS} at most." if len(other_lists) > _MOST_OTHER_LISTS else None
