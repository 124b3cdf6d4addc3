"""The distinct values of one column, as its reader sees them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from pgedb.loaders.layout import Layout
from pgedb.loaders.problems import Severity, ValueProblem
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.text import is_missing

Parsed = tuple[object, ...]


@dataclass
class CellTexts:
    """The text that each cell stands for, and the cells that each problem is about."""

    texts: dict[str, str] = field(default_factory=dict)
    flagged: dict[tuple[Severity, str], list[str]] = field(default_factory=lambda: defaultdict(list))


@dataclass
class Values:
    """A reader fills `parsed` and `flagged`. A text left out of `parsed` is unknown."""

    stage: Stage
    layout: Layout
    column: str
    # The rows with each text, after the mapping's codes and the file's labels are applied.
    rows: Counter[str]
    # The decimal marks that the sheet's other numbers show.
    marks_nearby: set[str]
    parsed: dict[str, Parsed] = field(default_factory=dict)
    flagged: dict[tuple[Severity, str], list[str]] = field(default_factory=dict)

    @property
    def known(self) -> list[str]:
        return [text for text in self.rows if not is_missing(text)]

    def flag(self, severity: Severity, cause: str, *texts: str) -> None:
        if texts:
            self.flagged.setdefault((severity, cause), []).extend(texts)

    def read_each(self, parse: Callable[[str], Parsed | None], texts: list[str]) -> None:
        for text in texts:
            try:
                if (value := parse(text)) is not None:
                    self.parsed[text] = value
            except ValueProblem as problem:
                self.flag("error", str(problem), text)

    def how_to_code(self, example: str) -> str:
        return f"Say what the codes mean under [codes.{self.column}] in the mapping, as in {example}."
