"""What the warehouse holds already, as far as a load depends on it."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from typing import NamedTuple

from pgedb.catalogue.inputs import columns_stored_in
from pgedb.db.location import Location
from pgedb.db.reading import is_new, reading
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.errors import WarehouseError
from pgedb.loaders.further_columns import OWN_LABELS

_SQL = Statements(__file__)
ROUND_SETTINGS = columns_stored_in("rounds")


class StoredRound(NamedTuple):
    year: int
    design_id: int
    assumed: bool
    revision: str
    starts_on: date | None
    # The values of the catalogue's columns of `rounds`.
    settings: tuple[object, ...]


class StoredArea(NamedTuple):
    area_id: int
    area: str
    systems: str | None
    extended_on: date | None
    weight: float | None
    stratum_id: int
    # The stratum's population over the area's.
    people_per_person: float | None


class Contents(NamedTuple):
    cards: int
    population: int
    survey_gaps: int
    raising_factors: int
    automatic_links: int


class Stored:
    """The stored rounds. Without `fetch`, it stands for a warehouse that is yet to be created."""

    def __init__(self, fetch: Fetch | None) -> None:
        self.fetch: Fetch = fetch or (lambda _: [])
        query = _SQL["rounds"].format(settings=", ".join(column.name for column in ROUND_SETTINGS))
        self.rounds = {
            year: StoredRound(year, design_id, assumed, revision, starts_on, tuple(settings))
            for year, design_id, assumed, revision, starts_on, *settings in self.fetch(query)
        }

    def areas(self, design_id: int) -> list[StoredArea]:
        return [StoredArea(*row) for row in self.fetch(_SQL["areas"].format(design_id=design_id))]

    def contents(self, year: int) -> Contents:
        return Contents(*map(int, self.fetch(_SQL["contents"].format(year=year))[0]))

    def kept_columns(self, year: int) -> list[tuple[str, str]]:
        """The input table and the name of each column that a round keeps."""
        return [(table, name) for table, name in self.fetch(_SQL["kept_columns"].format(year=year))]

    def labels(self, columns: Collection[str], apart_from: Collection[int]) -> list[tuple[str, str]]:
        """The categories of these columns in the other rounds, each with its column."""
        years = ", ".join(str(year) for year in self.rounds if year not in apart_from)
        own = [(table.name, column) for table, column in OWN_LABELS if column in columns]
        queries = [_SQL[f"labels_of_{table}"].format(column=column, years=years) for table, column in own]
        queries += [_SQL["kept_labels"].format(years=years)] * (len(columns) > len(own))
        return [(column, label) for query in queries if years for column, label in self.fetch(query)]

    def linked_years(self, years: set[int]) -> set[int]:
        """The other rounds that have a card linked to one of these rounds."""
        links = self.fetch(_SQL["linked_years"])
        return {year for link in links if years & set(link) for year in link} - years

    def design_donor(self, year: int) -> StoredRound | None:
        """The round replaced, else the nearest, the earlier of two. An assumed design is not handed on."""
        if year in self.rounds:
            return None if self.rounds[year].assumed else self.rounds[year]
        designed = [stored for stored in self.rounds.values() if not stored.assumed]
        return min(designed, key=lambda stored: (abs(stored.year - year), stored.year), default=None)


@contextmanager
def stored_in(location: Location) -> Iterator[Stored]:
    """Reads only, and creates nothing."""
    with ExitStack() as stack:
        try:
            reader = stack.enter_context(reading(location))
        except WarehouseError:
            if not is_new(location):
                raise
            reader = None
        yield Stored(None if reader is None else reader.fetch)
