"""Finds a table's columns among a sheet's headings."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from pgedb.catalogue.inputs import InputTable
from pgedb.loaders.dates import ORDERS
from pgedb.loaders.mapping import Settings
from pgedb.loaders.problems import Problem, Severity
from pgedb.loaders.readers.sheet import Header, Sheet
from pgedb.loaders.text import fold, heading

# Remarks in a heading that can be ignored. `Age (months)` and `Population (000s)` change its meaning.
_REMARK = re.compile(
    r"[(\[]((in |completed )*(years?|yrs?)|code|optional|persons|m/f|lr/cs|.*=.*"
    r"|[dmy]{2,4}(\W[dmy]{2,4}){2})[)\]]$"
)
_LEGEND = re.compile(r"(\d+) ?= ?([^\d,;/)\]]+)|([^\d\s,;/(\[]+) ?= ?(\d+)")
# A population table may have a count for each sex, in place of `sex` and `count`.
SEX_COUNTS = ("male", "female", "unknown_sex")


@dataclass
class Layout:
    """Where each column is in a sheet."""

    table: InputTable
    sheet: Sheet
    header: Header
    settings: Settings
    positions: dict[str, int] = field(default_factory=dict)

    @property
    def has_sexes_in_columns(self) -> bool:
        return bool(self.positions.keys() & set(SEX_COUNTS))

    def has(self, column: str) -> bool:
        return column in self.positions or column in self.settings.constants

    def heading_of(self, column: str) -> str:
        return self.header.names[self.positions[column]] if column in self.positions else column

    def labels(self, column: str) -> dict[str, str]:
        """Value labels, or a legend in the heading such as `Sex (1=male, 2=female)`."""
        if column not in self.positions:
            return {}
        legend = {a or d: (b or c).strip() for a, b, c, d in _LEGEND.findall(fold(self.heading_of(column)))}
        return legend | self.sheet.value_labels(self.positions[column])

    def labels_to_apply(self, column: str) -> dict[str, str]:
        """The value labels, unless they only describe codes: area 110 stays 110, whatever its village."""
        labels = self.labels(column)
        if self.table[column].kind not in ("code", "label"):
            return labels
        # Stata's `encode` numbers each file's codes afresh from 1, and keeps the real ones as labels.
        is_encoded = labels.keys() == set(map(str, range(1, len(labels) + 1)))
        is_wanted = is_encoded or column in ("province", "type") or all(map(str.isdigit, labels.values()))
        return labels if is_wanted and len(set(labels.values())) == len(labels) else {}

    def holds_fractions(self, column: str) -> bool:
        sources = SEX_COUNTS if column == "count" and self.has_sexes_in_columns else [column]
        return any(
            self.sheet.holds_fractions(self.positions[name]) for name in sources if name in self.positions
        )

    def date_order(self, column: str) -> str | None:
        """As set, or as in a heading such as `Date (dd/mm/yyyy)`."""
        pattern = re.search(r"\b([dmy])\1+\W([dmy])\2+\W([dmy])\3+", fold(self.heading_of(column)))
        headed = [
            order for order, letters in ORDERS.items() if pattern and letters == "".join(pattern.groups())
        ]
        return self.settings.date_order or next(iter(headed), None)

    def problem(self, severity: Severity, cause: str, column: str | None = None) -> Problem:
        return Problem(severity, cause, self.sheet.file, self.sheet.name, column=column)


class Headings:
    """The headings that a table's columns may have: the mapping's first, then their names, then aliases."""

    def __init__(self, table: InputTable, settings: Settings) -> None:
        self.table, self.settings = table, settings
        self.ranks = [
            {name: {heading(text) for text in settings.columns.get(name, ())} for name in table.names},
            {name: {name} for name in table.names},
            {column.name: set(column.aliases) for column in table.columns},
        ]
        self.known = {text for rank in self.ranks for texts in rank.values() for text in texts}

    def recognises(self, text: str) -> bool:
        return len(text) < 200 and bool(_forms(text) & self.known)

    def lay_out(self, sheet: Sheet, header: Header) -> tuple[Layout, list[Problem]]:
        layout, problems = Layout(self.table, sheet, header, self.settings), []
        free = {place: _forms(text) for place, text in enumerate(header.names) if text}
        for rank in self.ranks:
            for name, texts in rank.items():
                places = [place for place, forms in free.items() if forms & texts]
                is_mapped_elsewhere = name in self.settings.promised and rank is not self.ranks[0]
                if not places or is_mapped_elsewhere or layout.has(name):
                    continue
                if len(places) > 1:
                    both = " and ".join(f"'{header.names[place]}'" for place in places)
                    cause = f"The columns {both} could each be `{name}`. Rename or remove all but one."
                    problems.append(layout.problem("error", cause))
                layout.positions[name] = places[0]
                del free[places[0]]
        if layout.has_sexes_in_columns:
            self._choose_form(layout)
        problems += self._lacking(layout)
        return layout, problems or self._unread(layout)

    def _choose_form(self, layout: Layout) -> None:
        """A population table has either `sex` and `count`, or a count for each sex."""
        is_long = "sex" in layout.positions or not layout.positions.keys() & {"male", "female"}
        for name in SEX_COUNTS if is_long else ["count"]:
            layout.positions.pop(name, None)

    def _lacking(self, layout: Layout) -> list[Problem]:
        needed = [column.name for column in self.table.columns if column.required]
        lacking = [
            name for name in dict.fromkeys([*needed, *sorted(self.settings.promised)]) if not layout.has(name)
        ]
        if self.table.name == "raising_factors" and not layout.has("factor"):
            lacking.append("factor")
        if not lacking:
            return []
        names = ", ".join("/".join(self.settings.columns.get(name, [name])) for name in lacking)
        held = ", ".join(filter(None, layout.header.names))[:300] or "none"
        cause = (
            f"The table `{self.table.name}` lacks the column{'s' * (len(lacking) > 1)} {names}. "
            f"Its headings are: {held}. If it goes by another heading, give that under "
            f"[{self.table.name}.columns] in the mapping."
        )
        return [Problem("error", cause, layout.sheet.file, layout.sheet.name, layout.header.row or None)]

    def _unread(self, layout: Layout) -> list[Problem]:
        absent = [column.name for column in self.table.parsed_columns if not layout.has(column.name)]
        unread = []
        for place, text in enumerate(layout.header.names):
            is_ignored = re.fullmatch(self.table.ignored_headings, heading(text))
            if place not in layout.positions.values() and heading(text) and not is_ignored:
                close = get_close_matches(heading(text), absent, 1, 0.75)
                unread.append(f"{text[:60]} (is it `{close[0]}`?)" if close else text[:60])
        problems = []
        if unread:
            more = f" and {len(unread) - 12} more" if len(unread) > 12 else ""
            problems.append(layout.problem("warning", f"Columns not read: {', '.join(unread[:12])}{more}."))
        counts = layout.heading_of("count")
        if "count" in layout.positions and not _forms(counts) & {"count", *self.ranks[0]["count"]}:
            problems.append(layout.problem("warning", f"The column {counts} was read as `count`."))
        return problems + (self._population_doubts(layout) if self.table.name == "population" else [])

    def _population_doubts(self, layout: Layout) -> list[Problem]:
        problems = [
            layout.problem("warning", f"There is no column `{name}`, so everyone's {name} is unknown.")
            for name in (["age"] if layout.has_sexes_in_columns else ["sex", "age"])
            if not layout.has(name)
        ]
        sexes = [name for name in ("male", "female") if layout.has(name)]
        if len(sexes) == 1 and sexes[0] not in self.settings.columns:
            cause = (
                f"The column {layout.heading_of(sexes[0])} could count one sex, or mark it with 1 and 0. "
                f"Under [population.columns] in the mapping, give it as `{sexes[0]}` or as `sex`."
            )
            problems.append(layout.problem("error", cause))
        if not (sexes or layout.has("count")) and "total" in map(heading, layout.header.names):
            cause = (
                'If `total` holds the counts, put count = "total" under [population.columns] in the mapping.'
            )
            problems.append(layout.problem("error", cause))
        return problems


@lru_cache(maxsize=4096)
def _forms(text: str) -> frozenset[str]:
    return frozenset({heading(text), heading(_REMARK.sub("", fold(text)))})
