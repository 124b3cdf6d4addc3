"""The cards that a run of the matcher may link, and whether they say enough for that."""

from datetime import date

import pandas as pd

from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.db.views import compose
from pgedb.linkage.comparisons import MONTHS_ACROSS_YEARS
from pgedb.services.matching.ledger import Ledger

_IDENTIFYING = ["name", "head_name", "household", "address", "event_date"]
_MOST_TABULATED = 0.1


def read_pool(reader: Reader, ledger: Ledger) -> pd.DataFrame:
    """The round's cards, and its neighbours' from near the turn of the year, with `settled_pair` added.

    Events of absent residents happened elsewhere, so the register cannot have them.
    """
    year = ledger.year
    cards = reader.frame(
        Statements(__file__)["cards"].format(named_cards=compose("named_cards")),
        [
            year,
            year - 1,
            year + 1,
            date(year - 1, 13 - MONTHS_ACROSS_YEARS, 1),
            date(year + 1, MONTHS_ACROSS_YEARS + 1, 1),
        ],
    )
    cards["event_date"] = cards["event_date"].astype("datetime64[s]").where(cards["date_precision"] != "year")
    present, own = set(cards["card_id"]), set(cards["card_id"][cards["year"] == year])
    settled: dict[int | None, int] = {}
    taken: set[int | None] = set()
    for (_, lr, cs), state in ledger.items("pair"):
        if state.status != "matched":
            continue
        if lr in present and cs in present:
            if state.source != "automatic":
                settled[lr] = settled[cs] = lr
        elif state.source != "automatic" or not (lr in own or cs in own):
            taken |= {lr, cs}
    cards["settled_pair"] = cards["card_id"].map(settled).astype("Int64")
    return cards[~cards["card_id"].isin(taken)]


def open_cards(cards: pd.DataFrame, year: int) -> pd.DataFrame:
    """The round's own cards that could yet get a partner."""
    return cards[(cards["year"] == year) & (cards["systems"] == "LR+CS") & cards["settled_pair"].isna()]


def why_unmatchable(cards: pd.DataFrame) -> str | None:
    """Why linking these open cards of one event type would give a meaningless count of matches."""
    if cards["system"].nunique() < 2:
        return None
    if cards["count"][cards["count"] > 1].sum() > _MOST_TABULATED * cards["count"].sum():
        return "they are tabulated, with a `count` above 1, and matching needs a row for each event"
    if not cards[_IDENTIFYING].notna().groupby(cards["system"]).any().all().any():
        return "the two systems share none of name, head_name, household, address and date"
    return None
