"""Blanks the figures that rest on few events, and those from which they could be worked out.

A figure is shown only if every count above and below its line may be shown. De facto and de jure counts
differ by a few events, so they are hidden together.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from pgedb.catalogue import SIMULATED_NOTE
from pgedb.catalogue.indicators import Part, indicators
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.publication.count_table import (
    ALL_AGES,
    ANY,
    OLDEST,
    Ages,
    AreaGroup,
    CountKey,
    CountTable,
)

# The one breakdown that is suppressed together with its totals. The values of any other can be tied to a sex,
# an age or a place in ways that a reader knows and pgedb does not, as maternal causes are to women.
SUPPRESSED_BREAKDOWN = "type"
_SQL = Statements(__file__)
_MOTHERS_AGES = [(age, age + 4) for age in range(10, 55, 5)]


class Figure(NamedTuple):
    table: str
    row: int
    year: int
    province: str
    area_type: str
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


# An event type or "population", and a cell of its table.
Place = tuple[str, CountKey]


def suppress(copy: Reader, least: int) -> int:
    """Changes `estimates` and `estimates_by` in an export's own database. Returns how many it blanked."""
    rounds, groups, blanked = defaultdict(list), defaultdict(list), defaultdict(list)
    for figure in map(Figure._make, copy.fetch(_SQL["figures"])):
        rounds[figure.year].append(figure)
    for year, *group in copy.fetch(_SQL["area_groups"]):
        groups[year].append(AreaGroup(*group))
    for year, figures in rounds.items():
        for figure in _Round(_without_unrecorded_ages(figures), groups[year], least).hidden_figures():
            blanked[figure.table].append(figure.row)
    # One note for both causes: to tell them apart would bound the hidden counts.
    note = f"Suppressed: it rests on fewer than {least} events, or would reveal a figure that does."
    for table in ("estimates", "estimates_by"):
        copy.connection.execute(
            _SQL["blank_rows"].format(table=table), [note, SIMULATED_NOTE, blanked[table]]
        )
        blur_places_in_notes(copy, table)
    return sum(map(len, blanked.values()))


def blur_places_in_notes(copy: Reader, table: str) -> None:
    """A note that names an area, a sex or some ages can give their count away, by saying that it is none."""
    copy.connection.execute(_SQL["blur_places"].format(table=table))


def _without_unrecorded_ages(figures: list[Figure]) -> list[Figure]:
    """Where no card of a kind has an age, its figures by age are empty, and are no part of its total."""
    parts = [indicators()[figure.indicator].numerator[0] for figure in figures]
    by_age = {figure: part.event for figure, part in zip(figures, parts, strict=True) if part.ages != "any"}
    aged = {event for figure, event in by_age.items() if figure.events or figure.estimate is not None}
    return [figure for figure in figures if figure not in by_age or by_age[figure] in aged]


class _Round:
    def __init__(self, figures: list[Figure], groups: list[AreaGroup], least: int) -> None:
        self.figures, self.least = figures, least
        single = {group.province for group in groups if group.systems != "LR+CS"}
        self.with_single_areas = single | {"All"} if single else single
        self.women = {
            (figure.province, figure.area_type, figure.basis, figure.ages): figure.estimate
            for figure in figures
            if figure.indicator == "population_by_age" and figure.sex == "female"
        }
        counts: defaultdict[str, dict[CountKey, float]] = defaultdict(dict)
        for figure in figures:
            if not indicators()[figure.indicator].denominator:
                event, cell = self._place(figure, indicators()[figure.indicator].numerator[0])
                counts[event][cell] = figure.events
        self.tables = {event: CountTable(cells, groups) for event, cells in counts.items()}

    def hidden_figures(self) -> list[Figure]:
        needs = {
            figure: [place for place in self._needs(figure) if place[0] in self.tables]
            for figure in self.figures
        }
        # `sample_events` is the count of a figure's first part, if nothing else is above its line.
        for figure, places in needs.items():
            if len(indicators()[figure.indicator].numerator) == 1:
                self.tables[places[0][0]].add(places[0][1], figure.events)
        for event, cell in (place for places in needs.values() for place in places):
            if cell not in self.tables[event].counts:
                events = self.tables[event].summed_over_ages(cell)
                self.tables[event].add(cell, self.least if events is None else events)
        few_births = [needs[figure][0][1] for figure in self.figures if self._leaves_few_births(figure)]
        hidden = {
            (event, cell)
            for event, table in self.tables.items()
            for cell in table.hidden(self.least, few_births if event == "birth" else ())
        }
        return [
            figure
            for figure, places in needs.items()
            if figure.events < self.least or hidden.intersection(places)
        ]

    def _needs(self, figure: Figure) -> Iterator[Place]:
        """The counts that a figure gives away."""
        indicator = indicators()[figure.indicator]
        for part in indicator.parts:
            event, cell = self._place(figure, part)
            if indicator.age_grouping != "summed":
                yield event, cell
            elif event == "population":
                yield from ((event, cell._replace(ages=ages)) for ages in self._women_by_age(figure))
            else:
                weights = ((ages, 1 / Fraction(women)) for ages, women in self._women_by_age(figure).items())
                yield from ((event, cell), (event, cell._replace(weights=tuple(weights))))

    def _place(self, figure: Figure, part: Part) -> Place:
        series = "CD" if part.dual_areas == "estimated" else figure.series
        return part.event, CountKey(
            series="CS" if part.event == "population" else series,
            province=figure.province,
            sex=part.sex or figure.sex,
            ages=ALL_AGES if part.ages == "any" else figure.ages if part.ages == "group" else part.ages,
            area_type=ANY if part.all_categories else figure.area_type,
            areas="dual" if part.dual_areas and figure.province in self.with_single_areas else ANY,
            # Births of known parity are taken to be all births.
            kind=part.days or ("maternal" if part.maternal else "4+" if part.parity == "4+" else ANY),
        )

    def _women_by_age(self, figure: Figure) -> dict[Ages, float]:
        place = (figure.province, figure.area_type, figure.basis)
        return {ages: women for ages in _MOTHERS_AGES if (women := self.women.get((*place, ages)))}

    def _leaves_few_births(self, figure: Figure) -> bool:
        if figure.indicator != "parity_4_plus_share" or not figure.estimate:
            return False
        return figure.events * (1 - figure.estimate) / figure.estimate < self.least
