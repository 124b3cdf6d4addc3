"""What a load that replaces a round does to the reviewers' decisions."""

import pandas as pd

from pgedb import Warehouse
from tests.matching.villages import DOUBTFUL_CARDS, YEAR, both, card, load, pairs, rows, statuses

HISTORY = "select * from match_history order by batch, step"
STANDING = "select decision, made_by, made_at, comment from reviewed_decisions order by decision"


def decide(warehouse, *decisions, reviewer="desk 2"):
    columns = ["decision", "lr_card", "cs_card", "card", "other_card"]
    table = pd.DataFrame([dict(zip(columns, each, strict=False)) for each in decisions])
    warehouse.import_review(table.assign(comment="seen"), reviewer=reviewer)


def reload(warehouse, cards, **options):
    report = warehouse.load({"events": pd.DataFrame(cards)}, replace=True, **options)
    return [warning.cause for warning in report.warnings if "review" in warning.cause]


def changed(cards, number, **fields):
    return [each | fields if each["card"] == number else each for each in cards]


def test_decisions_survive_where_their_cards_are_unchanged_and_the_rest_are_listed(doubts_database):
    warehouse = Warehouse(doubts_database)
    decide(warehouse, ("match", "L4", "C4"), ("no match", "L1", "C1"), ("no match", "L3", "C3"))
    decide(warehouse, ("out of scope", None, None, "C2"))
    warehouse.undo()
    on_cards = [("duplicate", "L6", "L5"), ("did not happen", "C5"), ("confirmed", "L3")]
    on_cards += [("not a duplicate", "L2", "L1")]
    decide(warehouse, *((decision, None, None, *cards) for decision, *cards in on_cards), reviewer="field")
    history, standing = rows(warehouse, HISTORY), rows(warehouse, STANDING)

    # Another order, one more card and one more column change no card.
    cards = [each | {"phone": "0300"} for each in (card("L0"), *reversed(DOUBTFUL_CARDS))]
    mapping = {"identifiers": {"phone": "code"}}
    assert reload(warehouse, cards, mapping=mapping) == [
        "7 reviewed decision(s) are kept, as their cards are unchanged."
    ]
    assert (rows(warehouse, HISTORY), rows(warehouse, STANDING)) == (history, standing)
    assert pairs(warehouse) == {("L4", "C4")}
    assert {number for number, status in statuses(warehouse).items() if status == "out of scope"} == {
        "L6",
        "C5",
    }

    cards = [each for each in changed(cards, "C4", phone="0301") if each["card"] != "L5"]
    foretold = reload(warehouse, cards, mapping=mapping, dry_run=True)
    assert rows(warehouse, STANDING) == standing
    kept, link, duplicate = reload(warehouse, cards, mapping=mapping)
    assert [kept, link, duplicate] == foretold and kept.startswith("5 ")
    assert "lacks CS card C4: LR card L4 matches CS card C4, in area 1 of 1963 (batch 1, by desk 2)" in link
    assert "lacks LR card L5: LR card L6 is a duplicate of LR card L5" in duplicate
    assert (pairs(warehouse), statuses(warehouse)["L6"]) == (set(), "unmatched")

    warehouse.undo(), warehouse.undo()
    assert (rows(warehouse, STANDING), statuses(warehouse)["C5"]) == ([], "unmatched")
    assert ("L1", "C1") in pairs(warehouse)


def test_decisions_across_the_turn_of_the_year_survive_the_reload_of_either_round(database):
    this = [card(f"L{n}", name, "1963-12-30") for n, name in enumerate(("Amina", "Bashir", "Karim"))]
    following = [card(number, "Amina", "1964-01-02") for number in ("C0", "C1", "L9")]
    warehouse = load(database, this + following)
    decisions = [
        {"decision": "match", "lr_card": "L0", "cs_card": "C0", "cs_year": 1964},
        {"decision": "CS out of scope", "lr_card": "L1", "cs_card": "C1", "cs_year": 1964},
        {"decision": "duplicate", "card": "L2", "other_card": "L9", "other_year": 1964},
    ]
    warehouse.import_review(pd.DataFrame(decisions).assign(year=YEAR), reviewer="desk 2")
    before = rows(warehouse, HISTORY), statuses(warehouse)
    for cards in (this, following):
        reload(warehouse, cards)
        assert (rows(warehouse, HISTORY), statuses(warehouse)) == before
    reload(warehouse, changed(following, "L9", name="Someone else"))
    assert statuses(warehouse) == before[1] | {"L2": "unmatched"}


def test_a_review_overrules_a_new_match_value_until_it_is_undone(doubts):
    decide(doubts, ("match", "L4", "C4"), ("no match", "L3", "C3"))
    cards = changed(changed(DOUBTFUL_CARDS, "L4", match="n"), "C5", match="n")
    cards = changed(changed(cards, "L5", match="o"), "C3", match="o")
    assert (
        "matches LR card L4 and CS card C5, but the review in batch 1 overrules" in reload(doubts, cards)[1]
    )
    assert pairs(doubts) == {("L1", "C1"), ("L4", "C4"), ("L5", "C3")}
    doubts.undo()
    assert pairs(doubts) == {("L1", "C1"), ("L4", "C5"), ("L5", "C3")}


def test_cards_without_numbers_are_known_by_what_they_say(file):
    def unnumbered(*cards):
        return [{field: value for field, value in each.items() if field != "card"} for each in cards]

    warehouse = load(file, unnumbered(*both("", "Amina"), card("L", "Karim"), card("L", "Karim")))
    numbers = [number for (number,) in rows(warehouse, "select card from event_cards order by card_id")]
    decide(warehouse, ("match", *numbers[:2]), ("duplicate", None, None, *numbers[2:]))
    query = "select name, status from card_status join card_identities using (card_id) order by 1, 2"
    before = rows(warehouse, query)
    reload(warehouse, unnumbered(card("L", "Karim"), *both("", "Amina"), card("L", "Karim")))
    assert rows(warehouse, query) == before
    # The office has now removed the duplicate itself, so the card that is left must count.
    reload(warehouse, unnumbered(card("L", "Karim"), *both("", "Amina")))
    assert rows(warehouse, query) == [("Amina", "matched"), ("Amina", "matched"), ("Karim", "unmatched")]
