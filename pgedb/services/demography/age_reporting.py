"""Myers' and Whipple's indexes of age heaping, from the warehouse or from a plain table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

from pgedb.catalogue import SIMULATED_NOTE
from pgedb.db.choices import AgeSpan, Choice, Years, age_span
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.variants import for_periods
from pgedb.db.views import compose
from pgedb.loaders.ages import Age
from pgedb.loaders.mapping import MappingSource
from pgedb.methods import age_heaping
from pgedb.methods.age_heaping import MYERS_AGES, WHIPPLE_AGES
from pgedb.methods.checks import MethodError
from pgedb.methods.measures import Measure, age_label
from pgedb.services.demography import saved
from pgedb.services.demography.analysis import Analysis, Record, chosen_sexes, figure, frame_of
from pgedb.services.demography.plain_table import AgeTable, PlainTable, Source
from pgedb.services.demography.table_choices import TableChoices
from pgedb.services.demography.totals import Selection, Totals, read_totals

_EVENTS = {"population": "population", "deaths": "death"}
_SCALES = {"myers": {"myers_index": 1, "myers_index_paper": 2}, "whipple": {"whipple_index": 1}}
_FORMULAS = {"myers": age_heaping.myers_index, "whipple": age_heaping.whipple_index}
_BASES_OF_RESIDENCE = {"resident": ("de facto", "de jure"), "visitor": ("de facto",), "absent": ("de jure",)}
# A Myers index that chance alone would lift above this gets a note.
_NOTABLE_BY_CHANCE = 2
# The first and last age that each index is to cover.
_Spans = dict[str, tuple[int, int]]


class _Reported(NamedTuple):
    """The people or deaths reported at one age, or in one age group."""

    first: int
    last: int | None
    total: float
    # Zero for a file's counts, whose sample is not known.
    squared_weights: float = 0
    sex: str | None = None


def age_quality(
    warehouse: Database,
    years: Years = None,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    basis: Choice = "de facto",
    myers_ages: AgeSpan = MYERS_AGES,
    whipple_ages: AgeSpan = WHIPPLE_AGES,
    save: bool = False,
) -> Analysis:
    """Measures age heaping in the weighted population (series CS) and in each series' deaths.

    Args:
        years: A round (1962), a span to pool ("1962-65"), or None for each round on its own.
        province, series, sex, basis: A value or a list of values. None means all.
        myers_ages, whipple_ages: The first and last age that each index covers, as in "10-69" or (10, 69).
        save: Also keep the result in the warehouse, for SQL and BI tools.
    Returns: Myers' and Whipple's indexes in `figures`.
    Example: warehouse.age_quality(1962, province="All").figures
    """
    sexes, spans, records = chosen_sexes(sex), _checked_spans(myers_ages, whipple_ages), list[Record]()
    with warehouse.reader() as reader:
        selected = read_totals(reader, Selection(years, province, series, basis), ["population"])
        reported = _read_ages(reader, selected)
        revisions = saved.read_revisions(reader)
    for totals in selected:
        span = range(totals.about["first_year"], totals.about["last_year"] + 1)
        for counted in _EVENTS if totals.about["series"] == "CS" else ("deaths",):
            rows = [row for year in span for row in reported[year, *totals.subject, _EVENTS[counted]]]
            for each in sexes:
                for total in totals.find(counted, each):
                    own = [row for row in rows if each in ("both", row.sex)]
                    no_total = total.note if total.estimate is None else None
                    records += _indexes(spans, totals.about, counted, each, own, no_total)
    if not records:
        raise MethodError(
            "Those rounds record neither population nor deaths for that choice of sex and series."
        )
    analysis = Analysis(frame_of(records))
    if save:
        parameters = {"myers_ages": spans["myers"], "whipple_ages": spans["whipple"]}
        saved.save(warehouse, "age_quality", analysis, saved.changed(age_quality, parameters), revisions)
    return analysis


def age_quality_from(
    source: Source,
    *,
    province: Choice = None,
    series: Choice = None,
    sex: Choice = None,
    myers_ages: AgeSpan = MYERS_AGES,
    whipple_ages: AgeSpan = WHIPPLE_AGES,
    years: Years = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Analysis:
    """As `age_quality`, from a plain table.

    Args:
        source: A file or DataFrame with single years of `age`, and `population`, `deaths` or both.
        years, province: Pick among the years and the places that the file holds.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns: `figures`.
    Example: Warehouse.age_quality_from("census.csv", myers_ages=(10, 69)).figures
    """
    choices = TableChoices(years, province, mapping, encoding, sheet)
    spans, records = _checked_spans(myers_ages, whipple_ages), list[Record]()
    whole = PlainTable.read(source, choices, "age", "people", "deaths")
    for part in whole.split({"series": series, "sex": sex}):
        table = part.by_age()
        if not (table.has("people") or table.has("deaths")):
            raise table.lacks("a column 'population' or 'deaths'")
        for counted, role in (("population", "people"), ("deaths", "deaths")):
            if table.has(role):
                rows = [
                    _Reported(*ages, count)
                    for ages, count in zip(_ranges(table), table.numbers(role), strict=True)
                ]
                records += _indexes(spans, part.labels, counted, part.sex, rows)
    return Analysis(frame_of(records))


def _checked_spans(myers_ages: AgeSpan, whipple_ages: AgeSpan) -> _Spans:
    myers, whipple = age_span(myers_ages), age_span(whipple_ages)
    age_heaping.check_myers_ages(*myers)
    age_heaping.check_whipple_ages(*whipple)
    return {"myers": myers, "whipple": whipple}


def _indexes(
    spans: _Spans, about: Record, counted: str, sex: str, rows: list[_Reported], no_total: str | None = None
) -> Iterator[Record]:
    for index, (first, last) in spans.items():
        value, notes = None, [no_total]
        try:
            if not no_total:
                counts, *ages = age_heaping.single_years([row[:3] for row in rows], first, last)
                value = _FORMULAS[index](counts, *ages)
                if ages != [first, last]:
                    notes.append(f"Single years of age do not cover all of {first}-{last}.")
                first, last = ages
                notes.append(_chance_note(rows, first, last) if index == "myers" else None)
        except MethodError as refusal:
            notes.append(str(refusal))
        notes.append(SIMULATED_NOTE if about.get("simulated") else None)
        for name, scale in _SCALES[index].items():
            measure = Measure(f"{counted}_{name}", sex, age_label(first, last))
            yield figure(about, measure, None if value is None else value * scale, *notes)


def _read_ages(reader: Reader, selected: list[Totals]) -> defaultdict[tuple[Any, ...], list[_Reported]]:
    """The ages reported, by year, province, series, basis and event."""
    spans = [(totals.about["first_year"], totals.about["last_year"]) for totals in selected]
    columns = "year, province, series, residence, event, age_from, age_to, total, squared_weights, sex"
    chosen = for_periods(spans, reader.stored_years())
    query = f"select {columns} from ({compose('reported_ages', **chosen)}) as ages"
    reported = defaultdict(list)
    for year, province, series, residence, event, *row in reader.for_steps(chosen["years"]).fetch(query):
        for place, basis in product((province, "All"), _BASES_OF_RESIDENCE[residence]):
            reported[year, place, series, basis, event].append(_Reported(*row))
    return reported


def _ranges(table: AgeTable) -> list[Age]:
    """Bare numbers five years apart are groups, and a table that ends on a round age ends open."""
    ranges: list[Age] = [
        (first, following - 1 if last == first and following - first >= 4 and following % 5 == 0 else last)
        for (first, last), (following, _) in pairwise(table.ranges)
    ]
    first, last = table.ranges[-1]
    return [*ranges, (first, None if last == first and first % 5 == 0 else last)]


def _chance_note(rows: Sequence[_Reported], first: int, last: int) -> str | None:
    used = [row for row in rows if row.first == row.last and first <= row.first <= last]
    if not (squares := sum(row.squared_weights for row in used)):
        return None
    chance = age_heaping.myers_by_chance(sum(row.total for row in used) ** 2 / squares)
    note = f"In a sample this small, chance alone gives about {chance:.0f} of 90."
    return note if chance > _NOTABLE_BY_CHANCE else None
