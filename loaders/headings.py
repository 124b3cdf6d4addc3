"""Finds a table's columns among a sheet's headings."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from pgedb.loaders.dates import ORDERS
from pgedb.loaders.mapping import Settings
from pgedb.loaders.problems import Problem, Severity
from pgedb.loaders.readers.sheet import Header, Sheet
from pgedb.loaders.tables import SEX_COUNTS, Table, folded_columns
from pgedb.loaders.text import fold, heading

# Only remarks that leave the meaning alone: `Age (months)` and `Population (000s)` do not.
_REMARK = re.compile(
    r"[(\[]((in |completed )*(years?|yrs?)|code|optional|persons|m/f|lr/cs|.*=.*"
    r"|[dmy]{2,4}(\W[dmy]{2,4}){2})[)\]]$"
)
_LEGEND = re.compile(r"(\d+) ?= ?([^\d,;/)\]]+)|([^\d\s,;/(\[]+) ?= ?(\d+)")
# pgedb's own commands and views write these beside the columns that are read.
_OWN = {
    "areas": r"probability|stage_.*",
    "raising_factors": r"province|base_factor|source|note|simulated|area_id",
    "population": r"total|both|both_sexes|persons|all",
}


@dataclass
class Layout:
    """Where each column is in a sheet."""

    table: Table
    sheet: Sheet
    header: Header
    settings: Settings
    positions: dict[str, int] = field(default_factory=dict)

    @property
    def has_sexes_in_columns(self) -> bool:
        return bool(self.positions.keys() & SEX_COUNTS.keys())

    def heading_of(self, column: str) -> str:
        return self.header.names[self.positions[column]] if column in self.positions else column

    def labels(self, column: str) -> dict[str, str]:
        """Value labels, or a legend in the heading such as `Sex (1=male, 2=female)`."""
        if column not in self.positions:
            return {}
        legend = {a or d: (b or c).strip() for a, b, c, d in _LEGEND.findall(fold(self.heading_of(column)))}
        return legend | self.sheet.value_labels(self.positions[column])

    def labels_to_apply(self, column: str) -> dict[str, str]:
        """The labels, unless they only describe codes, as a village's name does area 110."""
        labels = self.labels(column)
        if column not in self.table.names or self.table[column].kind != "code":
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
    """The headings that a table's columns may have: the mapping's first, then their names, then synonyms."""

    def __init__(self, table: Table, settings: Settings) -> None:
        self.table, self.settings = table, settings
        synonyms = {column.name: column.synonyms for column in table.columns} | folded_columns(table)
        self.ranks = [
            {name: {heading(text) for text in settings.columns.get(name, ())} for name in synonyms},
            {name: {name} for name in synonyms},
            {name: set(others.split()) for name, others in synonyms.items()},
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
                unkept = name in self.settings.promised and rank is not self.ranks[0]
                if not places or unkept or name in layout.positions or name in self.settings.constants:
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
        present = layout.positions.keys() | self.settings.constants.keys()
        needed = [column.name for column in self.table.columns if column.required]
        lacking = [
            name for name in dict.fromkeys([*needed, *sorted(self.settings.promised)]) if name not in present
        ]
        if self.table.name == "raising_factors" and "factor" not in present:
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
        absent = [
            name for name in self.table.names if name not in {*layout.positions, *self.settings.constants}
        ]
        unread = []
        for place, text in enumerate(layout.header.names):
            is_own = re.fullmatch(_OWN.get(self.table.name, ""), heading(text))
            if place not in layout.positions.values() and heading(text) and not is_own:
                close = get_close_matches(heading(text), absent, 1, 0.75)
                unread.append(f"{text[:60]} (is it `{close[0]}`?)" if close else text[:60])
        problems = []
        if unread:
            more = f" and {len(unread) - 12} more" if len(unread) > 12 else ""
            problems.append(layout.problem("warning", f"Columns not read: {', '.join(unread[:12])}{more}."))
        if "count" in layout.positions and not _forms(layout.heading_of("count")) & self._sure_headings(
            "count"
        ):
            problems.append(
                layout.problem("warning", f"The column {layout.heading_of('count')} was read as `count`.")
            )
        return problems + (self._population_doubts(layout) if self.table.name == "population" else [])

    def _sure_headings(self, column: str) -> set[str]:
        return self.ranks[0][column] | self.ranks[1][column]

    def _population_doubts(self, layout: Layout) -> list[Problem]:
        given = layout.positions.keys() | self.settings.constants.keys()
        problems = [
            layout.problem("warning", f"There is no column `{name}`, so everyone's {name} is unknown.")
            for name in (["age"] if layout.has_sexes_in_columns else ["sex", "age"])
            if name not in given
        ]
        sexes = [name for name in ("male", "female") if name in given]
        if len(sexes) == 1 and sexes[0] not in self.settings.columns:
            cause = (
                f"The column {layout.heading_of(sexes[0])} could count one sex, or mark it with 1 and 0. "
                f"Under [population.columns] in the mapping, give it as `{sexes[0]}` or as `sex`."
            )
            problems.append(layout.problem("error", cause))
        if not (sexes or "count" in given) and "total" in map(heading, layout.header.names):
            cause = (
                'If `total` holds the counts, put count = "total" under [population.columns] in the mapping.'
            )
            problems.append(layout.problem("error", cause))
        return problems


@lru_cache(maxsize=4096)
def _forms(text: str) -> frozenset[str]:
    return frozenset({heading(text), heading(_REMARK.sub("", fold(text)))})
