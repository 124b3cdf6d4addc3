"""Takes out of `raw` the rows that are no records: blanks, footnotes, repeated headers and totals."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from pgedb.loaders.numbers import MARKS, readings
from pgedb.loaders.problems import Severity
from pgedb.loaders.staging.raw import PART_MARK
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.text import fold, is_missing, key

_TOTAL = re.compile(r"((grand |sub[- ]?)?totals?\b( .*)?|.* (sub-?)?total|মোট|সর্বমোট|کل|میزان)[:.]?")
_EVERYONE = re.compile(r"all( ages| sexes| persons| events)?|both( sexes)?|persons|t")
_TAKES_EVERYONE = ("sex", "age", "mother_age", "residence", "event", "month")
_FOOTNOTE = re.compile(r"(sources?|notes?|n\.?b\.?|footnotes?) ?[:.]|[#*†]+ ?\w|```")
# Printed totals are often sums of rounded figures.
_TOLERANCE = 0.001
_WRONG_TOTAL = (
    "The row looks like a total, but is not the sum of the rows that it covers. Correct it, or set "
    "skip_totals = true in the mapping to leave it out. If it is all that is known, leave its label empty. "
    "If the label is a real category, give it another name under `codes`."
)


@dataclass(frozen=True)
class _Row:
    place: int
    number: int | None
    tally: int
    cells: dict[str, str]


def says_total(column: str, text: str, *, is_label: bool = False) -> bool:
    folded = fold(text)
    if folded in (f"all {column}s", f"all {column}"):
        return True
    # Among an office's own categories, such as causes, only these words are sure to be no category.
    if is_label:
        return folded in ("all", "total", "grand total", "subtotal")
    return bool(_TOTAL.fullmatch(folded) or (column in _TAKES_EVERYONE and _EVERYONE.fullmatch(folded)))


class NonRecords:
    """`distinct` counts the rows with each value, in the columns that have few."""

    def __init__(
        self, stage: Stage, part: int, columns: list[str], distinct: dict[str, Counter[str]]
    ) -> None:
        self.stage, self.part, self.columns, self.layout = stage, part, columns, stage.parts[part]
        self.table = self.layout.table
        self.labels = [name for name in self.table.labels if name in columns]
        self.required = [name for name in columns if self.table[name].required]
        self.distinct = {name: distinct[name] for name in self.labels if name in distinct}
        self.totals = {name: self._total_words(name) for name in self.distinct}

    def remove(self) -> bool:
        """True if any row went."""
        rows = self._suspects()
        empty = [row for row in rows if self._holds_no_data(row)]
        places = {row.place for row in empty}
        totals = [row for row in rows if row.place not in places and self._is_total(row)]
        if not (empty or totals):
            return False
        self.stage.create_table("leaving", "place bigint", ([row.place] for row in empty + totals))
        self.stage.run("delete from raw where rowid in (select place from leaving)")
        by_scope = defaultdict(list)
        for row in totals:
            kept = [name for name in self.labels if fold(row.cells[name]) and name not in self._marked(row)]
            by_scope[tuple(kept)].append(row)
        for scope, of_scope in by_scope.items():
            self._judge_totals(scope, of_scope)
        return True

    def _total_words(self, name: str) -> set[str]:
        counts, own_codes = self.distinct[name], self.layout.settings.codes.get(name, {})
        labels = self.layout.labels(name)
        words = {
            text
            for text in counts
            if not (text.isdigit() and not labels)
            and key(text) not in own_codes
            and says_total(name, labels.get(text, text), is_label=self.table[name].kind == "label")
        }
        if not words:
            return words
        # A column that says `Total` throughout is not broken down, so its rows are the data.
        others = sum(rows for text, rows in counts.items() if text not in words and fold(text))
        return set() if not others and sum(counts[text] for text in words) > counts.total() / 2 else words

    def _suspects(self) -> list[_Row]:
        suspects = [(name, text) for name, words in self.totals.items() for text in words]
        for name, counts in self.distinct.items():
            heading = fold(self.layout.heading_of(name))
            for text in counts:
                folded = text if text.isdigit() else fold(text)
                if (
                    folded == heading
                    or _FOOTNOTE.match(folded)
                    or (name in self.required and not folded.strip("-"))
                ):
                    suspects.append((name, text))
        if not suspects:
            return []
        self.stage.create_table("suspects", "name varchar, text varchar", suspects)
        tests = [f""""{n}" in (select text from suspects where name = '{n}')""" for n in dict(suspects)]
        cells = ", ".join(f'"{name}"' for name in self.columns)
        found = self.stage.run(
            f"select rowid, row, tally, {cells} from raw where {' or '.join(tests)} order by row"
        )
        return [
            _Row(place, number, tally, dict(zip(self.columns, texts, strict=True)))
            for place, number, tally, *texts in found
        ]

    def _holds_no_data(self, row: _Row) -> bool:
        supplied = {*self.layout.settings.constants, *(["sex"] if self.layout.has_sexes_in_columns else [])}
        filled = {
            name: folded
            for name, text in row.cells.items()
            if name not in supplied and text and (folded := fold(text.replace(PART_MARK, ""))).strip("-")
        }
        read = [name for name in filled if name not in self.layout.computed]
        if len(read) == 1 and _FOOTNOTE.match(filled[name := read[0]]):
            self._flag("warning", "A footnote was left out.", row, name)
            return True
        repeats = sum(text == fold(self.layout.heading_of(name)) for name, text in filled.items())
        return not filled or repeats >= max(2, len(filled) - 1)

    def _marked(self, row: _Row) -> list[str]:
        return [
            name
            for name in self.labels
            if (
                row.cells[name] in self.totals[name]
                if name in self.totals
                else says_total(name, row.cells[name])
            )
        ]

    def _is_total(self, row: _Row) -> bool:
        is_whole_record = all(fold(row.cells[name]) for name in self.required)
        # A row that has every required cell and no figure to check is taken for a record.
        return bool(self._marked(row)) and (not is_whole_record or self._figure(row) is not None)

    def _figure(self, row: _Row) -> dict[str, float] | None:
        text = row.cells.get(self.table.measure or "", "")
        return None if is_missing(text) else readings(text)

    def _judge_totals(self, scope: tuple[str, ...], rows: list[_Row]) -> None:
        sums = self._sums(scope) if self.table.measure in self.columns else {}
        everything = {mark: sum(each[mark] for each in sums.values()) for mark in MARKS}
        for row in rows:
            figure, column = self._figure(row), self._marked(row)[0]
            labels = tuple(key(row.cells[name]) for name in scope)
            # A spreadsheet's total row often sums the ages and numeric codes too, so its labels match no row.
            covered = sums.get(labels, everything)
            agrees = figure is None or any(
                math.isclose(figure[mark], covered[mark], rel_tol=_TOLERANCE) for mark in figure
            )
            if agrees or self.layout.settings.skip_totals:
                self._flag("warning", "A total row was left out.", row, column)
            else:
                said = row.cells[str(self.table.measure)]
                summed = f"{'they' if labels in sums else 'all rows'} sum to {covered['.']:.12g}"
                self._flag("error", _WRONG_TOTAL, row, column, f"it says {said}; {summed}")

    def _sums(self, scope: tuple[str, ...]) -> dict[tuple[str, ...], dict[str, float]]:
        """The measure summed under each decimal mark, as the column's own is not yet known."""
        cells = ", ".join(f'"{name}"' for name in (self.table.measure, *scope))
        blank = float(self.table.measure == "count" and not self.layout.has_sexes_in_columns)
        sums: dict[tuple[str, ...], dict[str, float]] = defaultdict(lambda: dict.fromkeys(MARKS, 0.0))
        for tally, text, *labels in self.stage.run(f"select sum(tally), {cells} from raw group by {cells}"):
            found, of_labels = readings(text), sums[tuple(map(key, labels))]
            otherwise = next(iter(found.values()), 0 if fold(text) else blank)
            for mark in MARKS:
                of_labels[mark] += tally * found.get(mark, otherwise)
        return sums

    def _flag(
        self, severity: Severity, cause: str, row: _Row, column: str, detail: str | None = None
    ) -> None:
        self.stage.flag(severity, cause, self.part, row.number, column, row.cells[column], detail, row.tally)
