"""A few cards written out by hand, for cases whose right answer is plain."""

import importlib.util

import pandas as pd
import pytest

from pgedb import Warehouse

YEAR = 1963

needs_matcher = pytest.mark.skipif(
    not all(map(importlib.util.find_spec, ("rapidfuzz", "anyascii"))),
    reason="the extra `match` is not installed",
)


def card(number, name=None, date="1963-06-10", *, area="1", event="birth", **fields):
    """A register card if its number starts with L, else a survey card."""
    system = "LR" if number.startswith("L") else "CS"
    return {
        "card": number,
        "system": system,
        "event": event,
        "area": area,
        "date": date,
        "name": name,
    } | fields


def both(suffix, *values, **fields):
    """The two systems' cards of one event, alike in every field."""
    return [card(system + suffix, *values, **fields) for system in "LC"]


def load(database, cards, *, replace=False, mapping=None, **tables):
    warehouse = Warehouse(database)
    frames = {name: pd.DataFrame(rows) for name, rows in {"events": cards, **tables}.items()}
    warehouse.load(frames, replace=replace, mapping=mapping)
    return warehouse


def rows(warehouse, query):
    with warehouse.reader() as reader:
        return reader.rows(query).rows


def pairs(warehouse):
    return set(rows(warehouse, "select lr_card, cs_card from matches"))


def statuses(warehouse):
    return dict(rows(warehouse, "select card, status from card_status"))


def link(warehouse, lr, cs, status, probability):
    """An automatic link, as a run of the matcher would leave it."""
    with warehouse.transaction() as connection:
        connection.exec_driver_sql(
            "insert into card_links (lr_card_id, cs_card_id, lr_year, cs_year, status, source, probability)"
            f" select lr.card_id, cs.card_id, lr.year, cs.year, '{status}', 'automatic', {probability}"
            f" from event_cards as lr, event_cards as cs where lr.card = '{lr}' and cs.card = '{cs}'"
        )


DOUBTFUL_CARDS = [
    *both("1", "Amina", match="m"),
    *both("2", "Bashir"),
    *both("3", "Karim"),
    *both("4", "=Salma"),
]
DOUBTFUL_CARDS += [card("L5", "Rafiq"), card("L6", "Hajra"), card("C5", "Tariq")]


def with_doubts(database):
    """Six register and five survey births. 1 is a loaded match, 2 a sure one, 3 doubtful but counted, and 4
    doubtful and not counted."""
    warehouse = load(database, DOUBTFUL_CARDS)
    link(warehouse, "L2", "C2", "matched", 0.99)
    link(warehouse, "L3", "C3", "matched", 0.7)
    link(warehouse, "L4", "C4", "doubtful", 0.3)
    return warehouse


def k_of(warehouse):
    return rows(warehouse, "select estimate from dual_system")[0][0]
