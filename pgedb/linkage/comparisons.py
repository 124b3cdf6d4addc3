"""How far two cards agree on each field, and the default chance of each level of agreement."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Level:
    """`m` is the level's default chance for two cards of one event, `u` for cards of unrelated events."""

    label: str
    condition: str
    m: float
    u: float


@dataclass(frozen=True)
class Comparison:
    """Levels run from closest to furthest, and a pair takes the first that it meets.

    `value` is a column that is empty where the field is. Agreement is weighed by how common that value is,
    and among equally common values by how common the columns in `words` are.
    `follows` names a field that this one tends to agree with, and the levels after which to cut its
    scale: namesakes are of one sex, and whoever misdates an event is likely to misstate an age.
    """

    field: str
    value: str
    levels: tuple[Level, ...]
    follows: tuple[str, tuple[int, ...]] | None = None
    skipped_when: str = "false"
    words: tuple[str, ...] = ()

    @property
    def blank(self) -> str:
        return f"{self.value}_l is null or {self.value}_r is null or {self.skipped_when}"


def _alike(left: str, right: str | None = None, *, least: float = 0.88, slips: int = 1) -> str:
    """Jaro similarity is harsh on a slip in a short word, so a near miss gets the slower edit distance."""
    texts = f"{left}_l, {right or left}_r"
    close = f"jaro_similarity({texts}) >= {least}"
    if not slips:
        return close
    long_enough = f"greatest(length({left}_l), length({right or left}_r)) >= {4 * slips}"
    few_slips = f"{long_enough} and damerau_levenshtein({texts}) <= {slips}"
    return f"(case when jaro_similarity({texts}) < 0.72 then false else {close} or ({few_slips}) end)"


def _same(column: str) -> str:
    return f"{column}_l = {column}_r"


def _different(m: float, u: float) -> Level:
    return Level("different", "else", m, u)


def _name(field: str) -> Comparison:
    written, ordered, first, last = (f"{field}_{form}" for form in ("written", "sorted", "first", "last"))
    crossed = f"{_alike(first, last)} or {_alike(last, first)}"
    slip = (
        f"{_alike(written, least=0.94, slips=2)} or {_alike(ordered, least=0.94, slips=2)}"
        f" or ({_alike(first, last)} and {_alike(last, first)})"
        f" or ({_alike(first)} and {_alike(last)})"
    )
    a_word = f"{_alike(first)} or {_alike(last)} or {crossed}"
    levels = (
        Level("same", f"{_same(ordered)} or {_same(written)}", 0.62, 0.008),
        Level("spelled differently", slip, 0.18, 0.006),
        Level("sounds alike", _same(f"{field}_consonants"), 0.04, 0.004),
        Level("shortened", f"({first}_l = {last}_l or {first}_r = {last}_r) and ({a_word})", 0.06, 0.015),
        Level("first word alike", _alike(first), 0.03, 0.022),
        Level("another word alike", a_word, 0.025, 0.045),
        Level("faintly alike", _alike(written, least=0.75, slips=0), 0.015, 0.03),
        _different(0.03, 0.87),
    )
    return Comparison(field, ordered, levels, words=(first, last))


def _address() -> Comparison:
    number, letters = _same("address_number"), _alike("address_letters", least=0.9, slips=0)
    start, end = _alike("address_start", least=0.85), _alike("address_end")
    levels = (
        Level("same", _same("address_written"), 0.55, 0.01),
        Level("spelled differently", f"{number} and {letters}", 0.17, 0.002),
        Level("same number, partly alike", f"{number} and ({start} or {end})", 0.07, 0.003),
        Level("same number only", number, 0.03, 0.005),
        Level("alike but for the number", letters, 0.08, 0.1),
        Level("start alike", start, 0.03, 0.05),
        Level("end alike", end, 0.03, 0.08),
        _different(0.04, 0.75),
    )
    return Comparison("address", "address_written", levels, words=("address_start", "address_end"))


def _age(field: str) -> Comparison:
    def within(years: int) -> str:
        return f"{field}_from_l - {field}_to_r <= {years} and {field}_from_r - {field}_to_l <= {years}"

    levels = (
        Level("same", _same(f"{field}_range"), 0.5, 0.07),
        Level("within 2 years", within(2), 0.25, 0.13),
        Level("within 5 years", within(5), 0.17, 0.2),
        Level("within 10 years", within(10), 0.06, 0.25),
        _different(0.02, 0.35),
    )
    return Comparison(field, f"{field}_range", levels, follows=("date", (0,)))


def _within(column: str, distance: int) -> str:
    return f"abs({column}_l - {column}_r) <= {distance}"


_DATE_LEVELS = (
    Level("same", _same("day_number"), 0.4, 0.003),
    Level("within 3 days", _within("day_number", 3), 0.12, 0.016),
    Level("within 2 weeks", _within("day_number", 14), 0.16, 0.059),
    Level("within a month", _within("day_number", 31), 0.15, 0.087),
    Level("within 2 months", _within("day_number", 62), 0.12, 0.148),
    Level("within 4 months", _within("day_number", 122), 0.03, 0.245),
    _different(0.02, 0.442),
)
_MONTH_LEVELS = (
    Level("same month", _same("month_number"), 0.68, 0.083),
    Level("next month", _within("month_number", 1), 0.2, 0.153),
    Level("within 2 months", _within("month_number", 2), 0.07, 0.139),
    Level("within 4 months", _within("month_number", 4), 0.03, 0.236),
    _different(0.02, 0.389),
)
_PARITY_LEVELS = (
    Level("same", _same("parity"), 0.78, 0.14),
    Level("within 1", _within("parity", 1), 0.17, 0.24),
    _different(0.05, 0.62),
)
_HOUSEHOLD_LEVELS = (Level("same", _same("household"), 0.88, 0.005), _different(0.12, 0.995))

COMPARISONS = (
    _name("name"),
    _name("head_name"),
    Comparison("household", "household", _HOUSEHOLD_LEVELS),
    _address(),
    Comparison("date", "day_number", _DATE_LEVELS),
    Comparison(
        "month",
        "month_number",
        _MONTH_LEVELS,
        skipped_when="(day_number_l is not null and day_number_r is not null)",
    ),
    Comparison(
        "sex", "sex", (Level("same", _same("sex"), 0.98, 0.5), _different(0.02, 0.5)), follows=("name", (4,))
    ),
    _age("age"),
    _age("mother_age"),
    Comparison("parity", "parity", _PARITY_LEVELS, follows=("mother_age", (0, 1, 2, 3))),
)
HOUSEHOLD_FIELDS = frozenset({"head_name", "household", "address"})
BLANK = -1
# Cards of different years are compared only if their months are at most this far apart.
MONTHS_ACROSS_YEARS = 4
