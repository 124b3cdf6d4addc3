"""Writes doubtful pairs and likely duplicates side by side, for review."""

import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pgedb.db.choices import one_year, require_rounds
from pgedb.db.database import Database
from pgedb.db.statements import Statements
from pgedb.services.matching.cards import SHOWN_FIELDS, Card, check_code, read_cards
from pgedb.services.matching.decision_rows import CARD_DECISIONS, DUPLICATE_DECISIONS, PAIR_DECISIONS
from pgedb.services.matching.ledger import MatchError

Row = Mapping[str, object]

_SQL = Statements(__file__)
_WIDTHS = {"decision": 18, "comment": 24, "name": 22, "head_name": 22, "address": 30, "card": 15, "check": 13}
_SPARE_ROWS = 500
_GUIDE = (
    "Choose a decision in each row that you can settle, then run `pgedb review import` on this file.",
    "A row with no decision is left as it is. `pgedb review undo` takes an import back.",
    "Pairs: is it one event? `counted` says whether the estimates now take it to be. Shaded cells differ.",
    "To link two other cards, add a row with year, lr_card, cs_card and the decision `match`.",
    "Duplicates: `duplicate` puts `card` out of scope and keeps `other_card`.",
    "Cards: list any other card that is out of scope, such as an event outside the area or the year.",
    "`check` tells whether a row still shows the warehouse's cards. Clear it if you change a card number.",
    "This file holds names and addresses. Keep it as you keep the cards.",
)


def export_review(
    warehouse: Database,
    path: str | os.PathLike[str],
    year: int | str,
    *,
    all_pairs: bool = False,
    replace: bool = False,
) -> dict[str, int]:
    """Writes a round's doubtful pairs and likely duplicates, with names, to a workbook for review.

    Args:
        path: The .xlsx file to write.
        year: The round.
        all_pairs: Add the pairs that are not in doubt, for an audit.
        replace: Overwrite the file.
    Returns:
        The numbers of `pairs` and `duplicates` written.
    Example:
        warehouse.export_review("doubtful.xlsx", 1963)
    """
    path, year = Path(path), one_year(year)
    if path.suffix.lower() != ".xlsx":
        raise MatchError(f"{path.name}: the review is a workbook, so its name must end in .xlsx.")
    if path.exists() and not replace:
        raise MatchError(f"{path} exists and may hold decisions. Choose another name, or use --replace.")
    with warehouse.reader() as reader:
        require_rounds([year], reader.stored_years())
        pairs = reader.rows(_SQL["pairs"], [year, all_pairs]).rows
        duplicates = reader.rows(_SQL["duplicates"], [year]).rows
        card_ids = (card_id for row in (*pairs, *duplicates) for card_id in row[:2])
        cards = {card.card_id: card for card in read_cards(reader, "card_id", card_ids)}
        [(simulated,)] = reader.rows("select simulated from rounds where year = ?", [year]).rows

    pair_rows = [
        _row(year, {"lr_": cards[lr], "cs_": cards[cs]})
        | {"probability": probability, "status": status, "counted": "yes" if counted else "no"}
        for lr, cs, probability, status, counted in pairs
    ]
    duplicate_rows = [
        _row(year, {"": cards[card], "other_": cards[other]})
        | {"probability": probability, "system": cards[card].system}
        for card, other, probability in duplicates
    ]
    path.write_bytes(_workbook(pair_rows, duplicate_rows, simulated=simulated))
    return {"pairs": len(pair_rows), "duplicates": len(duplicate_rows)}


def _row(year: int, sides: Mapping[str, Card]) -> dict[str, object]:
    first = next(iter(sides.values()))
    row: dict[str, object] = {"area": first.area, "event": first.event, "check": check_code(*sides.values())}
    for prefix, card in sides.items():
        row |= {f"{prefix}{field}": text for field, text in zip(SHOWN_FIELDS, card.shown(), strict=True)}
        row |= {f"{prefix}card": card.card, f"{prefix}year": card.year}
    return row | {"year": year}


def _side_by_side(rows: Sequence[Row], prefixes: tuple[str, str]) -> list[str]:
    """The fields that any card has, each system's next to the other's."""
    fields = ([prefix + field for prefix in prefixes] for field in SHOWN_FIELDS)
    return [name for names in fields if any(row[name] for row in rows for name in names) for name in names]


def _workbook(pairs: Sequence[Row], duplicates: Sequence[Row], *, simulated: bool) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        compared = _side_by_side(pairs, ("lr_", "cs_"))
        columns = ["decision", "probability", "counted", *compared, "comment", "status", "year", "area"]
        columns += ["event", "lr_card", "cs_card", "lr_year", "cs_year", "check"]
        _sheet(book, "Pairs", columns, pairs, compared, list(PAIR_DECISIONS))

        compared = _side_by_side(duplicates, ("", "other_"))
        columns = ["decision", "probability", *compared, "comment", "year", "area", "event", "system"]
        columns += ["card", "other_card", "other_year", "check"]
        _sheet(book, "Duplicates", columns, duplicates, compared, list(DUPLICATE_DECISIONS))

        _sheet(book, "Cards", ["decision", "year", "system", "card", "comment"], [], [], list(CARD_DECISIONS))
        guide = book.add_worksheet("Guide")
        guide.set_column(0, 0, 110)
        guide.write_column(0, 0, [*["These cards are SIMULATED."] * simulated, *_GUIDE])
    return content.getvalue()


def _sheet(
    book: Any, name: str, columns: list[str], rows: Sequence[Row], compared: list[str], decisions: list[str]
) -> None:
    sheet = book.add_worksheet(name)
    # The text format keeps a card number such as 007 as it is typed.
    text, share = book.add_format({"num_format": "@"}), book.add_format({"num_format": "0.00"})
    differing = book.add_format({"num_format": "@", "bg_color": "#FDE9C8"})
    sheet.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1}))
    opposite = dict(zip(compared[::2] + compared[1::2], compared[1::2] + compared[::2], strict=True))
    for place, column in enumerate(columns):
        field = column.removeprefix("lr_").removeprefix("cs_").removeprefix("other_")
        sheet.set_column(place, place, _WIDTHS.get(field, max(len(column) + 3, 11)), text)
        for number, row in enumerate(rows, 1):
            value = row.get(column)
            if isinstance(value, float):
                sheet.write_number(number, place, value, share)
            elif value is not None:
                differs = column in opposite and row[opposite[column]] not in (value, None)
                sheet.write_string(number, place, str(value), differing if differs else text)
    sheet.data_validation(1, 0, len(rows) + _SPARE_ROWS, 0, {"validate": "list", "source": decisions})
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)
    sheet.freeze_panes(1, 1)
