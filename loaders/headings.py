"""Finds a table's columns among a sheet's headings."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache

from pgedb.catalogue.inputs import InputTable
from pgedb.loaders.expressions import Expression
from pgedb.loaders.further_columns import (
    KEEPING_TABLES,
    PRIVATE_ADVICE,
    extended,
    fault_of_name,
    identifies_a_person,
)
from pgedb.loaders.layout import SEX_COUNTS, Layout
from pgedb.loaders.mapping import Settings
from pgedb.loaders.problems import Problem, Severity
from pgedb.loaders.readers.sheet import Header, Sheet
from pgedb.loaders.text import fold, heading

# Remarks in a heading that can be ignored. `Age (months)` and `Population (000s)` change its meaning.
_REMARK = re.compile(
    r"[(\[]((in |completed )*(years?|yrs?)|code|optional|persons|m/f|lr/cs|.*=.*"
    r"|[dmy]{2,4}(\W[dmy]{2,4}){2})[)\]]$"
)
_QUOTE_TEXT = "Text goes in 'single quotes'."


class Headings:
    """The headings that a table's columns may have: the mapping's first, then their names, then aliases."""

    def __init__(self, table: InputTable, settings: Settings) -> None:
        self.own = table.names
        table = extended(table, settings.keep, settings.identifiers)
        self.table, self.settings = table, settings
        self.ranks = [
            {name: {heading(text) for text in settings.columns.get(name, ())} for name in table.names},
            {name: {name} for name in table.names},
            {column.name: set(column.aliases) for column in table.columns},
        ]
        self.known = {text for rank in self.ranks for texts in rank.values() for text in texts}
        self.expressions = {name: each for name, each in settings.compute.items() if name in table.names}
        named = [each.columns for each in (settings.where, *self.expressions.values()) if each]
        self.known |= {heading(name) for names in named for name in names}

    def recognises(self, text: str) -> bool:
        return len(text) < 200 and bool(_forms(text) & self.known)

    def lay_out(self, sheet: Sheet, header: Header) -> tuple[Layout, list[Problem]]:
        layout = Layout(self.table, sheet, header, self.settings)
        problems: list[Problem] = []
        if self.settings.where and self._bind(layout, self.settings.where, problems):
            layout.where = self.settings.where
        layout.computed = {
            name: each for name, each in self.expressions.items() if self._bind(layout, each, problems)
        }
        forms = {place: _forms(text) for place, text in enumerate(header.names) if text}
        for rank in self.ranks:
            for name, texts in rank.items():
                taken = {
                    place
                    for column, place in layout.positions.items()
                    if column in self.own or column in self.settings.columns
                }
                # A further column that is found by its name leaves the heading free for one of pgedb's.
                is_shared = name not in self.own and rank is not self.ranks[0]
                places = [
                    place for place in forms if forms[place] & texts and (is_shared or place not in taken)
                ]
                is_mapped_elsewhere = (
                    name in self.settings.promised and self.ranks[0][name] and rank is not self.ranks[0]
                )
                if not places or is_mapped_elsewhere or layout.has(name):
                    continue
                if len(places) > 1:
                    both = " and ".join(f"'{header.names[place]}'" for place in places)
                    cause = f"The columns {both} could each be `{name}`. Rename or remove all but one."
                    problems.append(layout.problem("error", cause))
                layout.positions[name] = places[0]
        if layout.has_sexes_in_columns:
            self._choose_form(layout)
        if not any(problem.severity == "error" for problem in problems):
            problems += self._lacking(layout) + self._private_yet_kept(layout)
        is_refused = any(problem.severity == "error" for problem in problems)
        return layout, problems if is_refused else problems + self._unread(layout)

    def _bind(self, layout: Layout, expression: Expression, problems: list[Problem]) -> bool:
        """Finds the columns that an expression names. One at the mapping's top applies if all are there."""
        found, texts = {}, list(enumerate(layout.header.names))
        for name in sorted(expression.columns):
            exact = [place for place, text in texts if text.lower() == name]
            found[name] = exact or [place for place, text in texts if heading(text) == name]
        absent = ", ".join(name for name, places in found.items() if not places)
        severity: Severity = "error"
        if repeated := [name for name, places in found.items() if len(places) > 1]:
            cause = f"names {repeated[0]}, which heads two columns."
        elif not absent:
            layout.named |= {name: places[0] for name, places in found.items()}
            return True
        elif expression.setting.startswith(f"{self.table.name}."):
            cause = f"names {absent}, which the table lacks. {_headings_of(layout)} {_QUOTE_TEXT}"
        elif any(found.values()):
            severity, cause = "warning", f"was not applied, as the table lacks {absent}."
        else:
            return False
        problems.append(layout.problem(severity, f"`{expression.setting}` {cause}"))
        return False

    def _private_yet_kept(self, layout: Layout) -> list[Problem]:
        if self.table.name == "areas":
            return []
        private = {
            place for place, text in enumerate(layout.header.names) if identifies_a_person(heading(text))
        }
        for column in self.table.columns:
            # An address or a household's number is often made of places, which are no secret.
            if column.private and not (
                column.name in ("address", "household") and column.name in layout.computed
            ):
                private |= layout.sources_of(column.name)
        return [
            layout.problem(
                "error",
                f"`{name}` comes from a column that identifies a person, so it cannot be kept. "
                f"{PRIVATE_ADVICE}",
            )
            for name in layout.kept
            if layout.sources_of(name) & private
        ]

    def _choose_form(self, layout: Layout) -> None:
        """A population table has either `sex` and `count`, or a count for each sex."""
        is_long = (
            "sex" in layout.positions
            or "sex" in layout.computed
            or not (layout.has("male") or layout.has("female"))
        )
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
        cause = (
            f"The table `{self.table.name}` lacks the column{'s' * (len(lacking) > 1)} {names}. "
            f"{_headings_of(layout)} If it goes by another heading, give that under "
            f"[{self.table.name}.columns] in the mapping."
        )
        return [Problem("error", cause, layout.sheet.file, layout.sheet.name, layout.header.row or None)]

    def _unread(self, layout: Layout) -> list[Problem]:
        absent = [column.name for column in self.table.parsed_columns if not layout.has(column.name)]
        unread = [
            text
            for place, text in enumerate(layout.header.names)
            if place not in layout.positions_read
            and not re.fullmatch(f"|{self.table.ignored_headings}", heading(text))
        ]
        problems = []
        if unread:
            close = {text: get_close_matches(heading(text), absent, 1, 0.75) for text in unread[:12]}
            listed = ", ".join(
                f"{text[:60]} (is it `{name[0]}`?)" if name else text[:60] for text, name in close.items()
            )
            more = f" and {len(unread) - 12} more" if len(unread) > 12 else ""
            advice = self._how_to_read(layout, unread)
            problems.append(
                layout.problem("warning", " ".join([f"Columns not read: {listed}{more}.", *advice]))
            )
        counts = layout.heading_of("count")
        if "count" in layout.positions and not _forms(counts) & {"count", *self.ranks[0]["count"]}:
            problems.append(layout.problem("warning", f"The column {counts} was read as `count`."))
        return problems + (self._population_doubts(layout) if self.table.name == "population" else [])

    def _how_to_read(self, layout: Layout, unread: list[str]) -> Iterator[str]:
        table, names = self.table.name, {heading(text): text for text in unread}
        weights = [
            text
            for name, text in names.items()
            if re.fullmatch(r"(\w+_)?(weight|wt|wgt)", name) and "birth" not in name
        ]
        if weights and "sample_weight" in self.own and not layout.has("sample_weight"):
            doubt = f"`{weights[0]}` could be a birth weight. " if table == "events" else ""
            yield (
                f'{doubt}If `{weights[0]}` weights the rows, put sample_weight = "{weights[0]}" under '
                f"[{table}.columns] in the mapping."
            )
        private = [name for name in names if identifies_a_person(name)]
        public = [
            name
            for name in names
            if name not in private and names[name] not in weights and not fault_of_name(name)
        ]
        if public and table in KEEPING_TABLES:
            yield f'To store one for breakdowns, name it in the mapping, as in keep = ["{public[0]}"].'
        if private and table == "events":
            yield f"To match on `{private[0]}`, name it under `identifiers` in the mapping."

    def _population_doubts(self, layout: Layout) -> list[Problem]:
        problems = [
            layout.problem("warning", f"There is no column `{name}`, so everyone's {name} is unknown.")
            for name, is_known in (
                ("sex", layout.has("sex") or layout.has_sexes_in_columns),
                ("age", any(map(layout.has, ("age", "age_months", "birth_date")))),
            )
            if not is_known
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


def _headings_of(layout: Layout) -> str:
    """In a file with no header, the first row is a person's, which a message must not show."""
    names = [name for name in layout.header.names if name]
    if layout.header.recognised < 3 and any(re.fullmatch(r"[\d\W]+", name) for name in names):
        return "Its first row holds values, not headings."
    return f"Its headings are: {', '.join(names)[:300] or 'none'}."


@lru_cache(maxsize=4096)
def _forms(text: str) -> frozenset[str]:
    return frozenset({heading(text), heading(_REMARK.sub("", fold(text)))})
