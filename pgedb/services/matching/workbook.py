"""Writes review workbooks: doubtful pairs and duplicates for the desk, unmatched cards for the field."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pgedb.db.choices import one_year, require_rounds
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.db.statements import Statements
from pgedb.services.matching.cards import Card, check_code, read_cards
from pgedb.services.matching.decision_rows import (
    CARD_DECISIONS,
    DUPLICATE_DECISIONS,
    FIELD_OUTCOMES,
    LINK_DECISIONS,
    PAIR_DECISIONS,
)
from pgedb.services.matching.ledger import MatchError

Row = Mapping[str, object]

_SQL = Statements(__file__)
_WIDTHS = {"decision": 18, "comment": 24, "name": 22, "head_name": 22, "address": 30, "card": 15, "check": 18}
_SPARE_ROWS = 500
# An identifier with one of these names is headed id_NAME, or the import would read it as part of a decision.
_OWN_HEADINGS = ("decision", "outcome", "comment", "check", "probability", "counted", "status")
_OWN_PREFIXES = ("lr_", "cs_", "other_", "matches_")
_GUIDE = (
    "Choose a decision in each row that you can settle, then run `pgedb review import` on this file.",
    "A row with no decision is left as it is. `pgedb review undo` takes an import back.",
    "`check` tells whether a row still shows the warehouse's cards. Clear it if you change a card number.",
    "This file holds names, addresses and any other identifiers. Keep it as you keep the cards.",
)
_SHEET_GUIDES = {
    "Pairs": (
        "Pairs: is it one event? `counted` says whether the estimates take it to be. Shaded cells differ.",
        "To link two other cards, add a row with year, lr_card, cs_card and the decision `match`.",
    ),
    "Duplicates": ("Duplicates: `duplicate` puts `card` out of scope and keeps `other_card`.",),
    "Lists": ("Lists: is the card of another list the same event as `other_card`? No rate depends on it.",),
    "Cards": (
        "Cards: list any other card that is out of scope, such as an event outside the area or the year.",
    ),
    "Unmatched": (
        "Unmatched: cards that the other system does not seem to have. Each area prints on its own pages.",
        "`confirmed`: the event happened as reported. `did not happen`: there was no such event.",
        "`out of scope`: it happened outside the area or the round.",
        "`matches card`: the other system has it after all. Give that card's number under matches_card.",
    ),
}


class _Sheet(NamedTuple):
    """`compared` has the columns to shade where they differ: each card's field, then the other card's."""

    name: str
    decisions: Iterable[str]
    columns: list[str]
    rows: Sequence[Row] = ()
    compared: Sequence[str] = ()


def export_review(
    warehouse: Database,
    path: str | os.PathLike[str],
    year: int | str,
    *,
    all_pairs: bool = False,
    replace: bool = False,
    unmatched: bool = False,
) -> dict[str, int]:
    """Writes a round's doubtful pairs and likely duplicates, with names, to a workbook for review.

    Args:
        path: The .xlsx file to write.
        year: The round.
        all_pairs: Add the pairs that are not in doubt, for an audit.
        replace: Overwrite the file.
        unmatched: Write instead the unmatched cards, by area, to be verified in the field.
    Returns:
        The number of rows on each sheet: `pairs`, `duplicates` and any `lists`, or else `unmatched`.
    Example:
        warehouse.export_review("doubtful.xlsx", 1963)
    """
    path, year = Path(path), one_year(year)
    if path.suffix.lower() != ".xlsx":
        raise MatchError(f"{path.name}: the review is a workbook, so its name must end in .xlsx.")
    if path.exists() and not replace:
        raise MatchError(f"{path} exists and may hold decisions. Choose another name, or use --replace.")
    if unmatched and all_pairs:
        raise MatchError("--all-pairs does not go with --unmatched, which lists single cards.")
    with warehouse.reader() as reader:
        require_rounds([year], reader.stored_years())
        [(simulated, matched, has_other_lists)] = reader.rows(_SQL["round"], [year]).rows
        sheets = [_field_sheet(reader, year)] if unmatched else _desk_sheets(reader, year, all_pairs)
    sheets = [sheet for sheet in sheets if sheet.name != "Lists" or has_other_lists]
    guide = ["These cards are SIMULATED."] if simulated else []
    if unmatched and not matched:
        guide.append(f"`pgedb match` has not run on {year}, so most cards are unmatched.")
    guide += [*_GUIDE, *(line for sheet in sheets for line in _SHEET_GUIDES[sheet.name])]
    path.write_bytes(_workbook(sheets, guide))
    return {sheet.name.lower(): len(sheet.rows) for sheet in sheets if sheet.name != "Cards"}


def _field_sheet(reader: Reader, year: int) -> _Sheet:
    card_ids = [card_id for (card_id,) in reader.rows(_SQL["unmatched"], [year]).rows]
    by_id = {card.card_id: card for card in read_cards(reader, "card_id", card_ids)}
    cards = sorted((by_id[card_id] for card_id in card_ids), key=lambda card: card.area)
    columns = ["decision", "matches_card", "area", "event", "system", "card", *_filled_fields(cards)]
    rows = [_row(year, {"": card}) for card in cards]
    return _Sheet("Unmatched", FIELD_OUTCOMES, [*columns, "comment", "year", "check"], rows)


def _desk_sheets(reader: Reader, year: int, all_pairs: bool) -> list[_Sheet]:
    def side_by_side(
        name: str,
        decisions: Iterable[str],
        found: list[tuple[Any, ...]],
        prefixes: tuple[str, str],
        keys: str,
    ) -> _Sheet:
        """`found` has two card ids and a probability, and for a link its status and whether it counts."""
        card_ids = (card_id for row in found for card_id in row[:2])
        cards = {card.card_id: card for card in read_cards(reader, "card_id", card_ids)}
        rows = [
            _row(year, {prefixes[0]: cards[first], prefixes[1]: cards[second]})
            | {"probability": probability}
            | ({"status": link[0], "counted": "yes" if link[1] else "no"} if link else {})
            for first, second, probability, *link in found
        ]
        compared = [prefix + field for field in _filled_fields(cards.values()) for prefix in prefixes]
        counted, status = (["counted"], ["status"]) if name != "Duplicates" else ([], [])
        to_read = ["decision", "probability", *counted, *compared, "comment", *status]
        to_find_cards = ["year", "area", "event", *keys.split(), "check"]
        return _Sheet(name, decisions, [*to_read, *to_find_cards], rows, compared)

    pairs, links = (reader.rows(_SQL[name], [year, all_pairs]).rows for name in ("pairs", "list_links"))
    duplicates, one_and_other = reader.rows(_SQL["duplicates"], [year]).rows, ("", "other_")
    list_keys = "system card card_year other_system other_card other_year"
    return [
        side_by_side("Pairs", PAIR_DECISIONS, pairs, ("lr_", "cs_"), "lr_card cs_card lr_year cs_year"),
        side_by_side(
            "Duplicates", DUPLICATE_DECISIONS, duplicates, one_and_other, "system card other_card other_year"
        ),
        side_by_side("Lists", LINK_DECISIONS, links, one_and_other, list_keys),
        _Sheet("Cards", CARD_DECISIONS, ["decision", "year", "system", "card", "comment", "matches_card"]),
    ]


def _row(year: int, cards: Mapping[str, Card]) -> dict[str, object]:
    """`cards` has each card under the prefix of its columns."""
    first = next(iter(cards.values()))
    row: dict[str, object] = {"area": first.area, "event": first.event, "check": check_code(*cards.values())}
    for prefix, card in cards.items():
        shown = _fields(card) | {"card": card.card, "system": card.system, "year": card.year}
        row |= {prefix + field: value for field, value in shown.items()}
    return row | {"year": year, "card_year": first.year}


def _fields(card: Card) -> dict[str, str | None]:
    return card.fields | {
        f"id_{name}" if name in _OWN_HEADINGS or name.startswith(_OWN_PREFIXES) else name: text
        for name, text in card.further_fields.items()
    }


def _filled_fields(cards: Iterable[Card]) -> list[str]:
    filled: dict[str, bool] = {}
    for card in cards:
        filled |= {field: filled.get(field) or bool(text) for field, text in _fields(card).items()}
    return [field for field, is_filled in filled.items() if is_filled]


def _workbook(sheets: Iterable[_Sheet], guide: Sequence[str]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for sheet in sheets:
            _write_sheet(book, sheet)
        page = book.add_worksheet("Guide")
        page.set_column(0, 0, 110)
        page.write_column(0, 0, guide)
    return content.getvalue()


def _write_sheet(book: Any, sheet: _Sheet) -> None:
    page, (_, decisions, columns, rows, compared) = book.add_worksheet(sheet.name), sheet
    # The text format keeps a card number such as 007 as it is typed.
    text, share = book.add_format({"num_format": "@"}), book.add_format({"num_format": "0.00"})
    differing = book.add_format({"num_format": "@", "bg_color": "#FDE9C8"})
    page.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1}))
    side_by_side = list(zip(compared[::2], compared[1::2], strict=True))
    opposite = dict(side_by_side) | {other: one for one, other in side_by_side}
    for place, column in enumerate(columns):
        field = column.removeprefix("lr_").removeprefix("cs_").removeprefix("other_")
        page.set_column(place, place, _WIDTHS.get(field, max(len(column) + 3, 11)), text)
        for number, row in enumerate(rows, 1):
            value = row.get(column)
            if isinstance(value, float):
                page.write_number(number, place, value, share)
            elif value is not None:
                differs = column in opposite and row.get(opposite[column]) not in (value, None)
                page.write_string(number, place, str(value), differing if differs else text)
    # `matches card 17` may be typed in full, so there the list only suggests.
    choices = {"validate": "list", "source": list(decisions), "show_error": "matches_card" not in columns}
    page.data_validation(1, 0, len(rows) + _SPARE_ROWS, 0, choices)
    page.autofilter(0, 0, len(rows), len(columns) - 1)
    page.freeze_panes(1, 1)
    if sheet.name == "Unmatched":
        areas = pairwise(row["area"] for row in rows)
        page.set_h_pagebreaks([number for number, (one, other) in enumerate(areas, 2) if one != other])
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)
