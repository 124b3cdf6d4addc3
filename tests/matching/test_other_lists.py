"""A round with more than two lists."""

import io
from itertools import product

import pandas as pd
import pytest

from pgedb.errors import QueryError
from tests.matching.villages import YEAR, both, card, load, rows
from tests.support import run

MAPPING = {"other_lists": ["cemetery", "hospital"]}
OVERLAPS = "select lists, events from list_overlaps"


def on_list(system, number, *values, **fields):
    return card(number, *values, **fields) | {"system": system}


def tabulated(area, odds_ratio, register, survey):
    """The expected deaths, if the cemetery has one in four whatever the systems do."""
    for lr, cs, cemetery in product((0, 1), repeat=3):
        if system := "+".join(["LR"] * lr + ["CS"] * cs + ["cemetery"] * cemetery):
            count = 10 * register**lr * survey**cs * odds_ratio ** (lr * cs) * (1 if cemetery else 3)
            yield {"year": YEAR, "area": area, "event": "death", "system": system, "count": count}


def test_a_third_list_recovers_the_odds_ratio_and_the_total(database):
    births = [
        {"year": YEAR, "area": "1", "event": "birth", "system": s, "count": 9} for s in ("both", "LR", "CS")
    ]
    warehouse = load(database, [*tabulated("1", 3, 1, 1), *tabulated("2", 3, 4, 2), *births], mapping=MAPPING)
    true_deaths = 40 * (1 + 1 + 1 + 3) + 40 * (1 + 4 + 2 + 24)

    found = (
        warehouse.trust(YEAR, dependence=3).query("topic == 'third list'").set_index(["figure", "variant"])
    )
    implied = found.loc["odds_ratio_deaths", "implied"]
    assert implied["ci_low"] < 3 < implied["ci_high"] and implied["estimate"] == pytest.approx(3)
    middle, low, high = found.loc["deaths"]["estimate"]
    assert low < middle < high and middle == pytest.approx(true_deaths)
    assert "births" not in found.index

    printed = run("lists", "--year", YEAR, "--db", database, "--format", "csv")
    models = pd.read_csv(io.StringIO(printed.stdout))
    assert models[["event", "model"]].iloc[0].tolist() == ["death", "LR*CS + cemetery"]
    assert models["estimate"][0] == pytest.approx(true_deaths)
    assert "The range across" in printed.stderr


def test_lists_that_were_never_linked_give_no_estimate(file):
    warehouse = load(file, [*both("1", match="m"), on_list("cemetery", "X1")], mapping=MAPPING)
    with pytest.raises(QueryError, match="No birth of the list cemetery is linked to another"):
        warehouse.lists(YEAR)
    warehouse.import_review(pd.DataFrame([{"card": "X1", "decision": "matches card C1"}]))
    assert rows(warehouse, OVERLAPS) == [("LR+CS+cemetery", 1)]
    with pytest.raises(QueryError, match="have not been matched"):
        warehouse.lists(YEAR)


def test_a_round_without_a_third_list_says_so(balanced):
    with pytest.raises(QueryError, match="no cards of a third list"):
        balanced.lists(balanced.rounds()["year"][0])
