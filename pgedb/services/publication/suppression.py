"""Blanks the figures of `estimates` that rest on few events, and those from which they could be worked out.

A figure is shown only if every count above and below its line may be shown. De facto and de jure counts
differ by a few events, so they are hidden together.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from pgedb.catalogue.indicators import indicators
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.publication.count_table import ALL_AGES, OLDEST, Ages, CountKey, CountTable

_SQL = Statements(__file__)
_COUNTED = {
    "births": "birth",
    "births_by_age": "birth",
    "deaths": "death",
    "deaths_by_age": "death",
    "population": "population",
    "population_by_age": "population",
}
_MOTHERS_AGES = [(age, age + 4) for age in range(10, 55, 5)]


class Figure(NamedTuple):
    row: int
    year: int
    province: str
    series: str
    basis: str
    indicator: str
    sex: str
    age_from: int | None
    age_to: int | None
    estimate: float | None
    events: float

    @property
    def ages(self) -> Ages:
        if self.age_from is None:
            return ALL_AGES
        return self.age_from, OLDEST if self.age_to is None else self.age_to


# A table is named by its series and what it counts.
Place = tuple[tuple[str, str], CountKey]


def suppress(copy: Reader, least: int) -> int:
    """Changes the table `estimates` of an export's own database. Returns the number of figures blanked."""
    rounds = defaultdict(list)
    for row in copy.rows(_SQL["figures"]).rows:
        rounds[row[1]].append(Figure._make(row))
    blanked = [row for figures in rounds.values() for row in _Round(figures, least).hidden_rows()]
    copy.connection.execute(
        _SQL["blank_rows"],
        # One note for both causes: to tell them apart would bound the hidden counts.
        [f"Suppressed: it rests on fewer than {least} events, or would reveal a figure that does.", blanked],
    )
    return len(blanked)


class _Round:
    def __init__(self, figures: list[Figure], least: int) -> None:
        self.figures, self.least = figures, least
        self.tables = _count_tables(
            ((figure.series, _COUNTED[figure.indicator]), figure)
            for figure in figures
            if figure.indicator in _COUNTED
        )
        self.women = {
            (figure.province, figure.basis, figure.ages): figure.estimate
            for figure in figures
            if figure.indicator == "population_by_age" and figure.sex == "female"
        }

    def hidden_rows(self) -> Iterator[int]:
        needs = {figure: list(self._needs(figure)) for figure in self.figures}
        for table, cell in (place for places in needs.values() for place in places):
            self.tables[table].add(cell)
        hidden = _hidden_places(self.tables, self.least)
        blanked = {
            figure
            for figure, places in needs.items()
            if figure.events < self.least or hidden.intersection(places)
        }
        return (figure.row for figure in blanked | self._hidden_shares(blanked))

    def _needs(self, figure: Figure) -> Iterator[Place]:
        """The counts that a figure gives away. For a subset of events, the whole that it comes close to."""
        for part in indicators()[figure.indicator].parts:
            series = "CD" if part.dual_areas == "estimated" else figure.series
            table = ("CS" if part.event == "population" else series, part.event)
            ages = ALL_AGES if part.ages == "any" else figure.ages if part.ages == "group" else part.ages
            cell = CountKey(figure.province, part.sex or figure.sex, ages)
            if table not in self.tables:
                continue
            if part.ages != "group" or ages != ALL_AGES:
                yield table, cell
            elif part.event == "population":
                yield from ((table, cell._replace(ages=ages)) for ages in self._women_by_age(figure))
            else:
                weights = tuple(
                    (ages, 1 / Fraction(women)) for ages, women in self._women_by_age(figure).items()
                )
                yield from ((table, cell), (table, cell._replace(weights=weights)))

    def _women_by_age(self, figure: Figure) -> dict[Ages, float]:
        counted = {ages: self.women.get((figure.province, figure.basis, ages)) for ages in _MOTHERS_AGES}
        return {ages: women for ages, women in counted.items() if women}

    def _hidden_shares(self, blanked: set[Figure]) -> set[Figure]:
        """A subset's events, such as births of high parity, add up over provinces in a table of their own."""
        shares = [
            ((figure.series, figure.indicator), figure)
            for figure in self.figures
            if any(part.is_subset for part in indicators()[figure.indicator].parts)
        ]
        tables = _count_tables(iter(shares))
        for table, figure in shares:
            if figure in blanked or self._leaves_few_births(figure):
                tables[table].keep_secret(_cell_of(figure))
        hidden = _hidden_places(tables, self.least)
        return {figure for table, figure in shares if (table, _cell_of(figure)) in hidden}

    def _leaves_few_births(self, figure: Figure) -> bool:
        if figure.indicator != "parity_4_plus_share" or not figure.estimate:
            return False
        return figure.events * (1 - figure.estimate) / figure.estimate < self.least


def _count_tables(counts: Iterator[tuple[tuple[str, str], Figure]]) -> dict[tuple[str, str], CountTable]:
    tables: defaultdict[tuple[str, str], dict[CountKey, float]] = defaultdict(dict)
    for table, figure in counts:
        cell = _cell_of(figure)
        tables[table][cell] = min(tables[table].get(cell, figure.events), figure.events)
    return {name: CountTable(cells) for name, cells in tables.items()}


def _hidden_places(tables: dict[tuple[str, str], CountTable], least: int) -> set[Place]:
    return {(name, cell) for name, table in tables.items() for cell in table.hidden(least)}


def _cell_of(figure: Figure) -> CountKey:
    return CountKey(figure.province, figure.sex, figure.ages)
