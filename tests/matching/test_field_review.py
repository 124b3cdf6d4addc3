"""Unmatched cards verified in the field, and reviewers who disagree."""

import openpyxl
import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.services.matching import MatchError
from tests.matching.villages import YEAR, both, card, k_of, load, pairs, rows, statuses
from tests.support import run


def decide(warehouse, reviewer, *decisions, **options):
    return warehouse.import_review(pd.DataFrame(decisions), reviewer=reviewer, **options)


def on_pair(lr, cs, decision):
    return {"lr_card": lr, "cs_card": cs, "decision": decision}


def on_card(number, decision, **more):
    return {"card": number, "decision": decision} | more


def standing(warehouse):
    return dict(rows(warehouse, "select decision, made_by from reviewed_decisions"))


def test_unmatched_cards_go_to_the_field_and_their_outcomes_come_back(database, tmp_path):
    cards = [*both("1", "Amina", match="m"), card("L2", "Bashir", area="2"), card("L3", "Karim")]
    cards += [card("L4", "Salma"), card("C2", "Basheer", area="2"), card("C3", event="stillbirth")]
    cards += [card("C4", "Away", residence="absent"), card("L5", "Alone", area="3")]
    areas = [
        {"area": area, "province": "P", "stratum": "s", "systems": systems, "weight": 1}
        for area, systems in (("1", "LR+CS"), ("2", "LR+CS"), ("3", "LR"))
    ]
    warehouse, path = load(database, cards, areas=areas), tmp_path / "field.xlsx"
    before = statuses(warehouse)
    assert (
        "5 unmatched" in run("review", "export", path, "--year", YEAR, "--unmatched", "--db", database).stdout
    )

    outcomes = {"L3": "Confirmed", "L4": "did not happen", "C3": "out of scope", "L2": "matches card C2"}
    book = openpyxl.load_workbook(path)
    listed = [dict(zip(next(book["Unmatched"].values), row, strict=True)) for row in book["Unmatched"].rows][
        1:
    ]
    assert [row["card"].value for row in listed] == ["L3", "L4", "C3", "L2", "C2"]
    for row in listed:
        row["decision"].value = outcomes.get(row["card"].value)
    book.save(path)
    assert warehouse.import_review(path, reviewer="field").changes == 4
    assert set(standing(warehouse)) == {
        "LR card L3 is confirmed",
        "LR card L4 did not happen",
        "CS card C3 is out of scope",
        "LR card L2 matches CS card C2",
    }
    gone = dict.fromkeys(("L4", "C3"), "out of scope")
    assert statuses(warehouse) == before | gone | dict.fromkeys(("L2", "C2"), "matched")
    assert warehouse.import_review(path, reviewer="field").batch is None
    assert warehouse.export_review(path, YEAR, unmatched=True, replace=True) == {"unmatched": 0}

    warehouse.undo()
    assert (statuses(warehouse), standing(warehouse)) == (before, {})


def test_a_partner_is_found_in_a_neighbouring_round_and_bad_outcomes_are_named(file):
    warehouse = load(
        file, [card("L1", date="1963-12-30"), card("C1", date="1964-01-02"), card("L2"), card("C2")]
    )
    faults = {
        "matches_card is empty": on_card("L1", "matches card"),
        "has no CS card L2": on_card("L1", "matches card L2"),
        "but the decision is `confirmed`": on_card("L1", "confirmed", matches_card="C2"),
    }
    with pytest.raises(MatchError) as refusal:
        decide(warehouse, None, *(row | {"year": YEAR} for row in faults.values()))
    assert [cause for cause in faults if cause not in str(refusal.value)] == []
    decide(warehouse, None, {"year": YEAR, "card": "L1", "outcome": None, "matches_card": "C1"})
    assert pairs(warehouse) == {("L1", "C1")}


def test_another_reviewers_decision_is_shown_and_stands_until_overruled(doubts_database, tmp_path):
    warehouse, path = Warehouse(doubts_database), tmp_path / "second.csv"
    decide(warehouse, "Desk 1", on_pair("L4", "C4", "match"))
    pd.DataFrame([on_pair("L4", "C4", "no match"), on_pair("L3", "C3", "no match")]).to_csv(path, index=False)
    command = ("review", "import", path, "--reviewer", "Desk 2", "--db", doubts_database)

    refused = run(*command)
    shown = "second.csv, row 2: `no match` contradicts Desk 1 (batch 1): LR card L4 matches CS card C4."
    assert refused.exit_code == 1 and shown in refused.stderr
    assert k_of(warehouse) == pytest.approx(30 / 4)
    assert shown in run(*command, "--overrule").stdout
    assert k_of(warehouse) == pytest.approx(30 / 2)
    warehouse.undo()
    assert standing(warehouse) == {"LR card L4 matches CS card C4": "Desk 1"}


def test_every_way_of_contradicting_is_caught(doubts):
    first = [on_pair("L2", "C2", "match"), on_pair("L3", "C3", "match"), on_card("C5", "did not happen")]
    first += [on_card("L6", "duplicate", other_card="L5"), on_card("C4", "confirmed")]
    decide(doubts, "A", *first, on_card("L4", "not a duplicate", other_card="L1"))
    for row in (
        on_pair("L2", "C4", "match"),
        on_card("L3", "out of scope"),
        on_pair("L5", "C5", "match"),
        on_card("C5", "confirmed"),
        on_card("C4", "did not happen"),
        on_card("L6", "not a duplicate", other_card="L5"),
        on_card("L5", "duplicate", other_card="L6"),
        on_card("L4", "duplicate", other_card="L1"),
    ):
        with pytest.raises(MatchError, match=r"contradicts A \(batch 1\)"):
            decide(doubts, "B", row)
    # To agree is no contradiction, and nor is to change one's own mind.
    assert decide(doubts, "B", *first, on_card("L5", "in scope")).batch is None
    assert decide(doubts, " a", on_card("C4", "out of scope")).changes == 2

    decide(
        doubts, "B", on_pair("L2", "C5", "match"), on_card("L5", "duplicate", other_card="L6"), overrule=True
    )
    assert pairs(doubts) == {("L1", "C1"), ("L2", "C5"), ("L3", "C3")}
    assert statuses(doubts).items() >= {("L5", "out of scope"), ("L6", "unmatched")}
