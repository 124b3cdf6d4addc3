"""Parses each sheet into its staged table, `staged_events` and so on."""

from collections import Counter

import duckdb

from pgedb.catalogue.inputs import INPUT_TABLES, InputColumn
from pgedb.db.quoting import literal
from pgedb.db.statements import Statements
from pgedb.loaders import limits
from pgedb.loaders.discovery import Input
from pgedb.loaders.layout import Layout
from pgedb.loaders.lists import list_bits
from pgedb.loaders.numbers import readings, shown_marks
from pgedb.loaders.problems import LoadError, Severity
from pgedb.loaders.staging.age_columns import flag_piles
from pgedb.loaders.staging.age_parts import join_age_parts
from pgedb.loaders.staging.categories import SPELLINGS
from pgedb.loaders.staging.kept import number_kept_sets
from pgedb.loaders.staging.kinds import KINDS
from pgedb.loaders.staging.non_records import NonRecords
from pgedb.loaders.staging.number_columns import RANGES
from pgedb.loaders.staging.population import check_population
from pgedb.loaders.staging.raw import PART_MARK, has_age_parts, read_raw
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.staging.translation import is_translated, translator
from pgedb.loaders.staging.values import CellTexts, Values

_SQL = Statements(__file__)
_TOO_LONG = f"The cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters."
_EVERY_ROW = "part integer, row bigint, tally bigint, flawed bool, kept_set integer"
_SPREADSHEET_ROWS = 1_048_576
_FULL_SHEET = "The table has exactly as many rows as a spreadsheet holds, so it may have been cut short."


def stage_input(stage: Stage, found: Input) -> None:
    """A row with a cell that cannot be read is staged too, as `flawed`, so that other checks still see it."""
    stage.problems += found.problems
    stage.unreadable |= found.unreadable
    # A word as an enum takes one byte, not sixteen.
    stage.run(
        ";".join(f"create type {kind}_word as enum {tuple(words)}" for kind, words in SPELLINGS.items())
    )
    bits = list_bits(stage.other_lists)
    stage.run(f"create type list_name as enum ({', '.join(map(literal, bits))})")
    stage.create_table("lists", "list list_name, list_bit integer", bits.items())
    for table in INPUT_TABLES.values():
        columns = ", ".join(
            f'"{name}" {kind}' for column in table.parsed_columns for name, kind in _outputs(column)
        )
        stage.run(f"create table staged_{table.name} ({_EVERY_ROW}, {columns})")
    for layout in found.layouts:
        stage.progress(f"Reading {', sheet '.join(filter(None, [layout.sheet.file, layout.sheet.name]))}")
        stage.parts.append(layout)
        try:
            stage.row_counts.append(_Part(stage, layout).parse())
        except LoadError as refused:
            stage.problems += refused.problems
            stage.unreadable.add(layout.table.name)
        stage.problems += layout.sheet.problems


def _outputs(column: InputColumn) -> list[tuple[str, str]]:
    return [(column.name + suffix, kind) for suffix, kind in KINDS[column.kind].outputs]


def _refused(flagged: dict[tuple[Severity, str], list[str]]) -> set[str]:
    return {text for (severity, _), texts in flagged.items() if severity == "error" for text in texts}


class _Part:
    def __init__(self, stage: Stage, layout: Layout) -> None:
        self.stage, self.layout, self.table = stage, layout, layout.table
        self.number = len(stage.parts) - 1

    def parse(self) -> int:
        """Returns the number of rows in the sheet."""
        try:
            names, rows = read_raw(self.stage, self.layout)
        except (duckdb.InvalidInputException, duckdb.ConversionException, UnicodeError) as error:
            raise self.layout.sheet.refusal(f"The table cannot be read: {str(error)[:200]}") from error
        self._refuse_long_cells(names)
        looked_up = [name for name in names if not self._macro(name) or is_translated(self.layout, name)]
        distinct = self._distinct(looked_up)
        if NonRecords(self.stage, self.number, names, distinct).remove():
            distinct = self._distinct(looked_up)
        numbers = [name for name in looked_up if self.table[name].kind in RANGES]
        marks = shown_marks(
            readings(text) for name in numbers for text in distinct[name] if not text.isdigit()
        )
        for name in looked_up:
            self._look_up(self.table[name], distinct[name], marks)
        self._insert(names, looked_up)
        if self.table.name == "population":
            check_population(self.stage, self.number, "count" in names)
        # A template's sheet may well be left empty.
        if not rows and self.layout.sheet.name is None and self.table.name not in ("events", "areas"):
            self.stage.flag("warning", "The table has no rows.", self.number)
        if rows + self.layout.header.row == _SPREADSHEET_ROWS:
            self.stage.flag("warning", _FULL_SHEET, self.number)
        if "age" in names:
            flag_piles(self.stage, self.number)
        return rows

    def _macro(self, name: str) -> str | None:
        return KINDS[self.table[name].kind].macro

    def _refuse_long_cells(self, names: list[str]) -> None:
        sizes = ", ".join(f'max(strlen("{name}"))' for name in names)
        for name, size in zip(names, self.stage.run(f"select {sizes} from raw")[0], strict=True):
            if (size or 0) > limits.CELL_CHARACTERS:
                long = f'length("{name}") > {limits.CELL_CHARACTERS}'
                self._flag("error", _TOO_LONG, name, long)
                self.stage.run(f"delete from raw where {long}")

    def _distinct(self, names: list[str]) -> dict[str, Counter[str]]:
        selects = (
            f"""select '{name}', "{name}", sum(tally)::bigint from raw group by all""" for name in names
        )
        distinct: dict[str, Counter[str]] = {name: Counter() for name in names}
        for name, text, rows in sorted(self.stage.run(" union all ".join(selects))):
            distinct[name][text] = rows
        return distinct

    def _look_up(self, column: InputColumn, cells: Counter[str], marks: set[str]) -> None:
        """Creates `lookup_<column>`, with what each cell's text stands for."""
        if column.name == "age" and has_age_parts(self.layout):
            translated = join_age_parts(self.layout, cells)
        else:
            translate = translator(self.layout, column.name)
            translated = CellTexts({cell: translate(cell) for cell in cells})
        texts = translated.texts
        rows: Counter[str] = Counter()
        for cell, text in texts.items():
            rows[text] += cells[cell]
        values = Values(self.stage, self.layout, column.name, rows, marks)
        KINDS[column.kind].read(values)

        if column.required:
            blank = rows.keys() - values.parsed.keys() - _refused(values.flagged)
            values.flag("error", "This cannot be empty or unknown.", *blank)
        for problem, flagged in values.flagged.items():
            chosen = set(flagged)
            translated.flagged[problem] += [cell for cell, text in texts.items() if text in chosen]
        refused, outputs = _refused(translated.flagged), _outputs(column)
        unknown = (None,) * len(outputs)
        self.stage.create_table(
            f"lookup_{column.name}",
            ", ".join(["cell varchar", "refused bool", *(f'"{name}" {kind}' for name, kind in outputs)]),
            ((cell, cell in refused, *values.parsed.get(text, unknown)) for cell, text in texts.items()),
        )
        for (severity, cause), flagged in translated.flagged.items():
            self.stage.create_table("flagged", "cell varchar", ([cell] for cell in flagged))
            self._flag(severity, cause, column.name, f'"{column.name}" in (select cell from flagged)')
        labels = self.layout.labels(column.name)
        if column.kind == "code" and len(set(labels.values())) == len(labels):
            for code, label in labels.items():
                self.stage.other_codes |= {(column.name, code): label, (column.name, label): code}

    def _flag(self, severity: Severity, cause: str, name: str, condition: str) -> None:
        shown = f"""trim(regexp_replace(left("{name}", 200), '{PART_MARK}+', ', ', 'g'), ', ')"""
        shown = shown if name == "age" and has_age_parts(self.layout) else f'left("{name}", 200)'
        rest = f"{'null' if self.layout.is_private(name) else shown}, null from raw where {condition}"
        # A warning is given once for each value, an error for each row.
        if severity == "warning":
            select = f"select {self.number}, min(row), sum(tally), {rest} group by all"
        else:
            select = f"select {self.number}, row, tally, {rest}"
        self.stage.flag_rows(severity, cause, name, select)

    def _insert(self, names: list[str], looked_up: list[str]) -> None:
        def cell(name: str, output: str) -> str:
            source = f"lookup_{name}" if name in looked_up else "raw"
            return f'{self._macro(name) or ""}({source}."{output}")'

        further = [column.name for column in self.layout.further_columns]
        cells = [
            f'{cell(name, output)} as "{output}"'
            for name in names
            if name not in further
            for output, _ in _outputs(self.table[name])
        ]
        kept = self.layout.kept
        joins = {
            name: f'left join lookup_{name} on lookup_{name}.cell = raw."{name}"'
            for name in looked_up
            if name not in kept
        }
        flawed = " or ".join(f"lookup_{name}.refused" for name in joins)
        for name in set(further) - set(kept):
            value, join = cell(name, name), joins.get(name, "")
            insert = _SQL["identifiers"].format(part=self.number, value=value, join=join)
            self.stage.run(insert, name, self.layout.settings.identifiers[name])
        if kept:
            number_kept_sets(self.stage, kept)
            cells.append("pgedb_set as kept_set")
            joins[""] = "left join kept_set_lookup as sets on " + " and ".join(
                f'sets."{name}" = raw."{name}"' for name in kept
            )
        lists = {"flawed": flawed, "cells": ", ".join(cells), "joins": " ".join(joins.values())}
        self.stage.run(_SQL["rows"].format(table=self.table.name, part=self.number, **lists))
