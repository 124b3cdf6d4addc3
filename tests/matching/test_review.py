"""Export, import and undo. None of it needs the matcher's extra."""

import openpyxl
import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.services.matching import MatchError, export_review, history, import_review, undo
from tests.matching.villages import YEAR, both, card, k_of, link, load, pairs, rows, statuses
from tests.support import run

LINKS = "select lr_card, cs_card, status, counted, source, probability from match_pairs order by 1, 2"


@pytest.fixture
def warehouse(doubts):
    return doubts


def decide(warehouse, *decisions):
    return import_review(warehouse, pd.DataFrame(decisions, columns=["lr_card", "cs_card", "decision"]))


def fill_in(path, sheet, decisions):
    book = openpyxl.load_workbook(path)
    for row, decision in enumerate(decisions, 2):
        book[sheet].cell(row, 1, decision)
    book.create_sheet("left empty")
    book.save(path)


def test_each_card_has_one_status(warehouse):
    found = statuses(warehouse)
    assert [found[f"L{n}"] for n in range(1, 6)] == [
        "matched",
        "matched",
        "doubtful",
        "doubtful",
        "unmatched",
    ]
    summary = (
        "select cards, matched, doubtful, doubtful_counted, unmatched from match_summary where system = 'LR'"
    )
    assert rows(warehouse, summary) == [(6, 2, 2, 1, 2)]


def test_decisions_go_through_a_workbook_and_back(doubts_database, tmp_path):
    database, path = doubts_database, tmp_path / "review.xlsx"
    warehouse = Warehouse(database)
    before = rows(warehouse, LINKS)
    assert "2 pair(s)" in run("review", "export", path, "--year", YEAR, "--db", database).stdout
    shown = pd.read_excel(path, "Pairs", engine="openpyxl")
    assert shown[["lr_name", "cs_name", "counted"]].to_numpy().tolist() == [
        ["Karim", "Karim", "yes"],
        ["=Salma", "=Salma", "no"],
    ]

    fill_in(path, "Pairs", [None, " Yes "])
    assert run("review", "import", path, "--reviewer", "desk 2", "--db", database).exit_code == 0
    assert k_of(warehouse) == pytest.approx(6 * 5 / 4)
    assert rows(warehouse, "select source from matches where lr_card = 'L4'") == [("reviewed",)]
    assert import_review(warehouse, path).batch is None

    assert run("review", "undo", "--db", database).exit_code == 0
    assert rows(warehouse, LINKS) == before
    assert k_of(warehouse) == pytest.approx(6 * 5 / 3)
    assert rows(
        warehouse, "select action, made_by, previous_status, status from match_history order by batch"
    ) == [
        ("review", "desk 2", "doubtful", "matched"),
        ("undo", None, "matched", "doubtful"),
    ]
    assert history(warehouse)["undone_by"].tolist()[0] == 2


def test_a_review_makes_saved_results_stale(warehouse):
    revision = rows(warehouse, "select revision from rounds")
    decide(warehouse, ("L3", "C3", "no match"))
    assert rows(warehouse, "select revision from rounds") != revision


def test_cards_out_of_scope_leave_every_series(doubts_database):
    warehouse = Warehouse(doubts_database)
    decide(warehouse, ("L2", "C2", "both out of scope"), ("L3", "C3", "CS out of scope"))
    found = warehouse.estimates(YEAR, province="All", basis="de facto", indicator="births", sex="both")
    births = dict(zip(found["series"], found["estimate"], strict=True))
    assert births == pytest.approx({"LR": 5, "CS": 3, "CD": 5 * 3 / 1}, rel=1e-12)
    assert [statuses(warehouse)[number] for number in ("L3", "C3")] == ["unmatched", "out of scope"]
    undo(warehouse)
    assert k_of(warehouse) == pytest.approx(10)


def test_a_single_card_goes_out_of_scope_and_back(warehouse):
    for decision, k in (("out of scope", 5 * 5 / 3), ("In scope", 10)):
        import_review(warehouse, pd.DataFrame({"card": ["L6"], "decision": [decision]}))
        assert k_of(warehouse) == pytest.approx(k)


def test_a_new_match_displaces_automatic_links_and_undo_restores_them(warehouse):
    before = rows(warehouse, LINKS)
    decide(warehouse, ("L2", "C4", "match"))
    assert pairs(warehouse) == {("L1", "C1"), ("L2", "C4"), ("L3", "C3")}
    assert statuses(warehouse)["L4"] == "unmatched"
    undo(warehouse)
    assert rows(warehouse, LINKS) == before


def test_one_file_can_part_a_loaded_pair_and_link_its_card_anew(warehouse):
    decide(warehouse, ("L1", "C5", "match"), ("L1", "C1", "no match"))
    assert pairs(warehouse) == {("L1", "C5"), ("L2", "C2"), ("L3", "C3")}


def test_undo_withdraws_a_link_made_since_to_a_freed_card(warehouse):
    decide(warehouse, ("L3", "C3", "no match"))
    link(warehouse, "L3", "C5", "matched", 0.95)
    undo(warehouse)
    assert pairs(warehouse) == {("L1", "C1"), ("L2", "C2"), ("L3", "C3")}


def test_reviews_of_the_same_cards_are_undone_latest_first(warehouse):
    for decision in (("L4", "C4", "match"), ("L3", "C3", "no match"), ("L4", "C4", "no match")):
        decide(warehouse, decision)
    with pytest.raises(MatchError, match="Batch 3 decided on the same cards"):
        undo(warehouse, 1)
    undo(warehouse, 2)
    with pytest.raises(MatchError, match="already undone"):
        undo(warehouse, 2)
    undo(warehouse), undo(warehouse)
    assert statuses(warehouse)["L4"] == "doubtful"
    with pytest.raises(MatchError, match="no review to undo"):
        undo(warehouse)


def test_every_fault_is_named_and_nothing_is_applied(warehouse):
    faults = {
        ("L9", "C5", "match"): "row 2: 1963 has no LR card L9",
        ("L5", "C5", "perhaps"): "row 3: the decision 'perhaps' is none of",
        ("L4", "C4", "no match"): "row 4: this contradicts The table, row 1",
        ("L5", "C1", "match"): "row 5: CS card C1 has a loaded match",
        ("L6", "C4", "match"): "row 6: CS card C4 has a reviewed match",
        ("L6", None, "match"): "row 7: cs_card is empty",
    }
    with pytest.raises(MatchError) as refusal:
        decide(warehouse, ("L4", "C4", "match"), *faults)
    assert [message for message in faults.values() if message not in str(refusal.value)] == []
    assert history(warehouse).empty


def test_a_birth_cannot_match_a_death(file):
    warehouse = load(file, [card("L1"), card("C1", event="death")])
    with pytest.raises(MatchError, match="L1 is a birth and CS card C1 is a death"):
        decide(warehouse, ("L1", "C1", "match"))


def test_a_workbook_survives_a_reload_but_not_a_change_of_its_cards(warehouse, tmp_path):
    path, file = tmp_path / "review.xlsx", warehouse.location.path
    export_review(warehouse, path, YEAR)
    fill_in(path, "Pairs", ["match"])
    load(file, [card("L0"), *both("3", "Karim")], replace=True)
    assert import_review(warehouse, path).changes == 1
    load(file, both("3", "Someone Else"), replace=True)
    with pytest.raises(MatchError, match="sheet Pairs, row 2: these are not the cards that were exported"):
        import_review(warehouse, path)


@pytest.mark.parametrize(
    ("decision", "status"), [("duplicate", "out of scope"), ("not a duplicate", "unmatched")]
)
def test_duplicates_are_settled_on_their_own_sheet(warehouse, tmp_path, decision, status):
    with warehouse.transaction() as connection:
        connection.exec_driver_sql(
            "insert into card_duplicates select a.card_id, b.card_id, 'likely', 'automatic', 0.8"
            " from event_cards as a, event_cards as b where a.card = 'L6' and b.card = 'L2'"
        )
    path = tmp_path / "review.xlsx"
    assert export_review(warehouse, path, YEAR, all_pairs=True) == {"pairs": 4, "duplicates": 1}
    fill_in(path, "Duplicates", [decision])
    import_review(warehouse, path)
    assert (statuses(warehouse)["L6"], statuses(warehouse)["L2"]) == (status, "matched")
    assert rows(warehouse, "select card from likely_duplicates") == []
    undo(warehouse)
    assert rows(warehouse, "select card from likely_duplicates") == [("L6",)]


def test_decisions_can_come_as_a_spreadsheet_saves_a_csv(warehouse, tmp_path):
    path = tmp_path / "decisions.csv"
    path.write_text("Second look\n\nLR card;CS card;Decision\r\nL4;C4;MATCH\r\n;;\r\n", encoding="utf-16")
    import_review(warehouse, path)
    assert ("L4", "C4") in pairs(warehouse)


def test_a_csv_in_a_code_page_is_read_once_that_is_named(warehouse, tmp_path):
    path = tmp_path / "decisions.csv"
    path.write_text("lr_card,cs_card,decision,comment\nL4,C4,match,тот же ребёнок\n", encoding="cp1251")
    run("review", "import", path, "--encoding", "cp1251", "--db", warehouse.location.path)
    assert rows(warehouse, "select comment from match_history") == [("тот же ребёнок",)]


def test_export_does_not_overwrite_a_reviewers_work(warehouse, tmp_path):
    path = tmp_path / "review.xlsx"
    path.write_text("decisions")
    with pytest.raises(MatchError, match="--replace"):
        export_review(warehouse, path, YEAR)
    assert path.read_text() == "decisions"
