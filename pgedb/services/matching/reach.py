"""Which other areas' cards a card is compared with. By default there are none."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.matching.ledger import MatchError

if TYPE_CHECKING:
    from pgedb.loaders.readers.found_table import Source

_ZONE_COLUMNS = {"area": None, "district": "district", "stratum": "stratum_id"}


@dataclass(frozen=True)
class Reach:
    """Areas with one value in `zones` are compared or, with `borders`, those of them that are neighbours.

    `settings` describes that for the history.
    """

    zones: dict[str, object] = field(default_factory=dict)
    borders: list[tuple[str, str]] | None = None
    settings: tuple[str, ...] = ()

    def with_zones(self, cards: pd.DataFrame) -> pd.DataFrame:
        return cards.assign(zone=cards["area"].map(self.zones)) if self.zones else cards


def read_reach(reader: Reader, year: int, within: str, neighbours: "Source | None") -> Reach:
    """Only areas with both systems are joined, since no other has a dual-system estimate."""
    if within not in _ZONE_COLUMNS:
        raise MatchError(f"Cards are compared within an area, a district or a stratum, not '{within}'.")
    column = _ZONE_COLUMNS[within]
    if column is None and neighbours is None:
        return Reach()
    if column and neighbours is not None:
        raise MatchError(f"Compare cards either within a {within} or with neighbouring areas, not both.")
    areas = reader.frame(Statements(__file__)["areas"], [year])
    dual = areas[areas["systems"] == "LR+CS"]
    if neighbours is not None:
        borders = _borders(neighbours, areas["area"], year)
        return Reach(dict.fromkeys(dual["area"], 0), borders, ("with neighbouring areas",))
    if within == "district" and dual["district"].isna().all():
        raise MatchError(f"No area of {year} has a district. Load the areas with a column `district`.")
    return Reach(dict(zip(dual["area"], dual[column], strict=True)), None, (f"within each {within}",))


def _borders(source: "Source", areas: "pd.Series[str]", year: int) -> list[tuple[str, str]]:
    from pgedb.loaders.readers.table import TextTable

    table = TextTable.from_source(source, ["area", "neighbour"])
    for column in ("area", "neighbour"):
        table.require(column, "with an area's code")
        table.refuse_any(~table.cells[column].isin(areas), column, f"is not an area of {year}")
    return list(zip(table.cells["area"], table.cells["neighbour"], strict=True))
