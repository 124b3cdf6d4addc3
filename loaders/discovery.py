"""Finds the input tables in a folder, a workbook or a mapping of DataFrames."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from pgedb.catalogue.inputs import INPUT_TABLES
from pgedb.loaders.further_columns import fault_of_name
from pgedb.loaders.headings import Headings
from pgedb.loaders.layout import Layout
from pgedb.loaders.mapping import OfficeMapping, Settings
from pgedb.loaders.problems import LoadError, Problem, refusal
from pgedb.loaders.readers import SUFFIXES, WORKBOOK_SUFFIXES, best_sheets, open_sheets
from pgedb.loaders.readers.sheet import Sheet
from pgedb.loaders.text import heading

if TYPE_CHECKING:
    import pandas as pd

    Source = str | os.PathLike[str] | Mapping[str, pd.DataFrame]

_YEARS = r"\d{4}(?:_\d\d|_\d{4})?"
_SINGULAR = {"stratum": "strata", "surveygaps": "survey_gaps", "raisingfactors": "raising_factors"}
_SINGULAR |= {name.removesuffix("s"): name for name in INPUT_TABLES if name != "rounds"}
_EVENT_TYPES = {"births": "birth", "deaths": "death", "stillbirths": "stillbirth"}
_NOT_DATA = re.compile(r"read_?me|notes?|licen[cs]e|instructions|guide|problems")


@dataclass
class Input:
    """`unreadable` names the tables that are there but cannot be read, and so are not reported as absent."""

    layouts: list[Layout] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)


@dataclass(eq=False)
class _Candidate:
    """A file, or a sheet or DataFrame that is open already."""

    name: str
    title: str
    path: Path | None = None
    sheet: Sheet | None = None


def discover(source: Source, mapping: OfficeMapping) -> Input:
    finder = _Finder(source, mapping)
    for table in INPUT_TABLES:
        for settings in mapping.for_table(table):
            finder.find(table, settings)
    found = finder.finish()
    if not found.unreadable:
        found.problems += _unused_settings(found.layouts, mapping.shared) + _keep_once(found.layouts)
    return found


class _Finder:
    def __init__(self, source: Source, mapping: OfficeMapping) -> None:
        self.found = Input()
        self.taken: set[_Candidate] = set()
        self.opened: dict[tuple[object, ...], Sequence[Sheet]] = {}
        self.folder: Path | None = None
        if isinstance(source, Mapping):
            self.where, self.candidates = "The DataFrames", list(_frames(source))
            return
        if not isinstance(source, str | os.PathLike):
            raise LoadError(
                "Give a folder, a workbook, or DataFrames by table name, as in {'events': frame}."
            )
        path = Path(source).expanduser()
        self.where = str(path)
        if path.is_dir():
            self.folder = path
            self.candidates = [_Candidate(heading(file.stem), file.name, file) for file in _data_files(path)]
            self._open_workbooks(mapping)
        elif path.exists():
            self.candidates = self._contents(_Candidate(heading(path.stem), path.name, path), mapping.shared)
            if len(self.candidates) == 1 and _table_named(self.candidates[0].name)[0] is None:
                self.candidates[0].name = "events"  # The one table that a round cannot do without.
        else:
            raise refusal("There is no such folder or file.", str(path))

    def find(self, table: str, settings: Settings) -> None:
        try:
            for candidate, constants in self._choose(table, settings):
                self.taken.add(candidate)
                self._lay_out(table, candidate, settings, constants)
        except LoadError as refused:
            self.found.problems += refused.problems
            self.found.unreadable.add(table)

    def finish(self) -> Input:
        present = {layout.table.name for layout in self.found.layouts} | self.found.unreadable
        left = [
            each for each in self.candidates if each not in self.taken and not _NOT_DATA.fullmatch(each.name)
        ]
        titles = ", ".join(each.title for each in left[:20])
        if "events" not in present:
            cause = (
                f"There is no table `events`{f' among: {titles}' if left else ''}. Name its file or sheet "
                "`events`, or give `file` or `sheet` under [events] in the mapping."
            )
            self.found.problems.append(Problem("error", cause, self.where))
            self.found.unreadable.add("events")
        elif left:
            cause = f"Not read, as no table has the name: {titles}. The tables are {', '.join(INPUT_TABLES)}."
            self.found.problems.append(Problem("warning", cause, self.where))
        return self.found

    def _open_workbooks(self, mapping: OfficeMapping) -> None:
        """Where no file holds the events, a workbook in the folder may have a sheet for each table."""
        has_events = any(_table_named(each.name)[0] == "events" for each in self.candidates)
        for each in list(self.candidates):
            is_workbook = each.path is not None and each.path.suffix.lower() in WORKBOOK_SUFFIXES
            is_mapped = any(settings.file for settings in mapping.for_table("events"))
            if is_workbook and not is_mapped and (not has_events or _table_named(each.name)[0] == "events"):
                contents = self._contents(each, mapping.shared)
                place = self.candidates.index(each)
                self.candidates[place : place + 1] = contents

    def _contents(self, file: _Candidate, settings: Settings) -> list[_Candidate]:
        """A workbook named after no table stands for its sheets, as does one with sheets for several."""
        if file.path is None or file.path.suffix.lower() not in WORKBOOK_SUFFIXES:
            return [file]
        sheets = self._open(file.path, settings)
        inside = [
            _Candidate(heading(s.name), f"{file.title} [{s.name}]", file.path, s) for s in sheets if s.name
        ]
        tables = {_table_named(each.name)[0] for each in inside} - {None}
        is_one_table = (own := _table_named(file.name)[0]) is not None and tables <= {own}
        return [file] if is_one_table or not inside or (not tables and len(inside) == 1) else inside

    def _choose(self, table: str, settings: Settings) -> list[tuple[_Candidate, dict[str, str]]]:
        if settings.file or settings.sheet:
            return [(each, {}) for each in self._mapped(table, settings)]
        named = [(each, *_table_named(each.name)) for each in self.candidates if each not in self.taken]
        chosen = [(each, constants) for each, name, constants in named if name == table]
        whole = [each for each, constants in chosen if not constants]
        names = [each.name for each, _ in chosen]
        if (whole and len(chosen) > 1) or len(set(names)) < len(names):
            self.taken.update(each for each, _ in chosen)
            titles = " and ".join(each.title for each, _ in chosen)
            cause = (
                f"{titles} could each be `{table}`. Keep one, or give `file` under [{table}] in the mapping."
            )
            raise refusal(cause, self.where)
        return chosen

    def _mapped(self, table: str, settings: Settings) -> list[_Candidate]:
        chosen = self.candidates
        if settings.file:
            pattern = settings.file.casefold()
            chosen = [each for each in chosen if _fits(each.path.name if each.path else each.title, pattern)]
            if not chosen and self.folder and (elsewhere := self.folder / settings.file).is_file():
                chosen = [_Candidate(table, settings.file, elsewhere)]
        if settings.sheet:
            wanted = settings.sheet.casefold()
            chosen = [
                each if each.sheet else _Candidate(table, each.title, each.path, sheet)
                for each in chosen
                if each.sheet or (each.path and each.path.suffix.lower() in WORKBOOK_SUFFIXES)
                for sheet in ([each.sheet] if each.sheet else self._open(each.path or Path(), settings))
                if _fits((sheet.name or "").strip(), wanted)
            ]
        elif len(chosen) > len(paths := {each.path for each in chosen}) and None not in paths:
            chosen = [_Candidate(table, path.name, path) for path in sorted(filter(None, paths))]
        if not chosen:
            sought = ", sheet ".join(filter(None, [settings.file or "a workbook", settings.sheet]))
            raise refusal(f"The mapping has `{table}` in {sought}, which is not there.", self.where)
        paths = {each.path for each in chosen}
        self.taken.update(each for each in self.candidates if each.path in paths and each.sheet is None)
        return chosen

    def _lay_out(
        self, table: str, candidate: _Candidate, settings: Settings, implied: dict[str, str]
    ) -> None:
        headings = Headings(INPUT_TABLES[table], settings)
        sheets = [candidate.sheet] if candidate.sheet else self._open(candidate.path or Path(), settings)
        named = [sheet for sheet in sheets if _table_named(heading(sheet.name or ""))[0] == table]
        named = [sheet for sheet in named if heading(sheet.name or "") == table] or named
        best = best_sheets(named or sheets, headings.recognises)
        if not best:
            raise refusal("The workbook has no sheet.", candidate.title)
        if len(best) > 1 and best[0][1].recognised > 1 and not named:
            names = " and ".join(str(sheet.name) for sheet, _ in best)
            cause = (
                f"The sheets {names} could each be `{table}`. Give `sheet` under [{table}] in the mapping: "
                'one name, or "*" for all.'
            )
            raise refusal(cause, candidate.title)
        if len(named) > 1:
            best = [(sheet, sheet.header(headings.recognises)) for sheet in named]
        for sheet, header in best if named else best[:1]:
            if not header.names and table != "events":
                continue
            by_name = implied | (_table_named(heading(sheet.name or ""))[1] if named else {})
            # A name such as `births 1963` stands for the event and the year, unless the sheet has them.
            found = headings.lay_out(sheet, header)[0]
            own = {"year" if name == "date" else name for name in (*found.positions, *found.computed)}
            constants = {name: value for name, value in by_name.items() if value and name not in own}
            chosen = replace(settings, constants={**constants, **settings.constants})
            self._add(Headings(INPUT_TABLES[table], chosen).lay_out(sheet, header))
        unread = [sheet for sheet in sheets if sheet not in dict(best)]
        if others := [sheet for sheet in unread if sheet.header(headings.recognises).recognised > 1]:
            cause = f"Sheets not read: {', '.join(str(sheet.name) for sheet in others)}."
            self.found.problems.append(Problem("warning", cause, candidate.title))

    def _add(self, laid_out: tuple[Layout, list[Problem]]) -> None:
        layout, problems = laid_out
        if original := next((other for other in self.found.layouts if _are_copies(layout, other)), None):
            cause = f"This is a copy of {original.sheet.file}, so its rows would count twice."
            problems.append(layout.problem("error", cause))
        self.found.problems += problems
        if any(problem.severity == "error" for problem in problems):
            self.found.unreadable.add(layout.table.name)
        else:
            self.found.layouts.append(layout)

    def _open(self, path: Path, settings: Settings) -> Sequence[Sheet]:
        how = (path, settings.encoding, settings.separator)
        if how not in self.opened:
            self.opened[how] = open_sheets(path, encoding=settings.encoding, separator=settings.separator)
        return self.opened[how]


def _unused_settings(layouts: list[Layout], shared: Settings) -> list[Problem]:
    """A setting at the mapping's top applies where its columns are. If that is nowhere, it is a mistake."""
    problems = []
    for name in (*shared.keep, *shared.identifiers):
        if not any(layout.has(name) for layout in layouts):
            setting = "keep" if name in shared.keep else "identifiers"
            # The column may be the areas', and their design be one that the warehouse holds.
            has_design = setting != "keep" or any(layout.table.name == "areas" for layout in layouts)
            cause = f"`{setting}` names `{name}`, but no table that could store it has such a column."
            if setting == "keep" and (fault := fault_of_name(name)):
                cause += f' {fault} To keep another table\'s, rename it, as in columns.own_{name} = "{name}".'
            problems.append(Problem("error" if has_design else "warning", cause, "The mapping"))
    for name, expression in (("", shared.where), *shared.compute.items()):
        if expression and not any(layout.computed.get(name) if name else layout.where for layout in layouts):
            cause = (
                f"`{expression.setting}` applies to no table, as none has "
                f"{', '.join(sorted(expression.columns))}."
            )
            problems.append(Problem("error", cause, "The mapping"))
    return problems


def _keep_once(layouts: list[Layout]) -> list[Problem]:
    """An area's column holds for all its cards and people, so theirs of the same name is not kept too."""
    of_areas = {name for layout in layouts if layout.table.name == "areas" for name in layout.kept}
    problems = []
    for layout in layouts:
        if layout.table.name != "areas" and (twice := sorted(of_areas.intersection(layout.kept))):
            cause = (
                f"Only the areas' {', '.join(twice)} was kept. "
                "To keep this table's too, give it another name under `columns`."
            )
            problems.append(layout.problem("warning", cause))
            layout.leave_out(twice)
    return problems


def _are_copies(one: Layout, other: Layout) -> bool:
    """Whether the two would load the same rows."""
    ways = [
        (each.table, each.sheet.name, each.positions, each.settings.constants, each.where, each.computed)
        for each in (one, other)
    ]
    return ways[0] == ways[1] and one.sheet.checksum() == other.sheet.checksum()


def _table_named(name: str) -> tuple[str | None, dict[str, str]]:
    """The table that a file or sheet of this name holds and, if only a part of it, which part."""
    dated = re.fullmatch(rf"(?:({_YEARS})_)?(.*?)(?:_?({_YEARS}))?", name)
    assert dated
    stem, years = dated[2], dated[1] or dated[3]
    part = {"year": years if years.isdigit() else ""} if years else {}
    if stem in _EVENT_TYPES:
        return "events", part | {"event": _EVENT_TYPES[stem]}
    return stem if stem in INPUT_TABLES else _SINGULAR.get(stem), part


def _fits(name: str, pattern: str) -> bool:
    return name.casefold() == pattern or fnmatchcase(name.casefold(), pattern)


def _data_files(folder: Path) -> list[Path]:
    try:
        files = sorted(folder.iterdir())
    except OSError as error:
        raise refusal(f"The folder cannot be read: {error.strerror}.", str(folder)) from error
    # Excel and macOS leave lock files and forks beside a file.
    listed = [file for file in files if not file.name.startswith((".", "~$")) and not file.is_dir()]
    for file in listed:
        if file.suffix.lower() in {".gz", ".zip", ".json", ".dbf", ".sas7bdat", ".rds"}:
            stem = file.name.partition(".")[0]
            is_copy = any(other.stem == stem and other.suffix.lower() in SUFFIXES for other in listed)
            if heading(stem) in INPUT_TABLES and not is_copy:
                raise refusal("pgedb does not read this format. Unpack it, or save it as CSV.", file.name)
    return [file for file in listed if file.suffix.lower() in SUFFIXES]


def _frames(frames: Mapping[str, pd.DataFrame]) -> Iterator[_Candidate]:
    import pandas as pd

    from pgedb.loaders.readers.frames import FrameSheet

    for name, frame in frames.items():
        if not isinstance(frame, pd.DataFrame):
            raise refusal(f"Expected a DataFrame, not {type(frame).__name__}.", str(name))
        yield _Candidate(heading(str(name)), str(name), sheet=FrameSheet(frame, str(name)))
