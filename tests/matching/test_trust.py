"""The trust views, against worked and published answers."""

import io

import numpy as np
import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.errors import QueryError
from pgedb.services.matching import trust
from tests.matching.villages import YEAR, load, rows
from tests.support import loaded, real_data, run


def tabulated(both, lr_only, cs_only, area="1", **fields):
    counts = {"both": both, "LR": lr_only, "CS": cs_only}
    place = {"year": YEAR, "area": area, "event": "death"}
    return [place | fields | {"system": system, "count": count} for system, count in counts.items() if count]


def test_the_six_textbook_examples(file):
    examples = pd.read_csv(real_data("two_list_textbook.csv"))
    counts = [
        (each.matched, each.n1 - each.matched, each.n2 - each.matched) for each in examples.itertuples()
    ]
    warehouse = load(file, [row for area, each in enumerate(counts) for row in tabulated(*each, str(area))])
    found = warehouse.query("select * from capture_intervals").set_index(["area", "estimator"])
    assert len(examples) == 6
    for example in examples.itertuples():
        ours = found.loc[str(example.Index), example.estimator]
        assert ours["estimate"] == pytest.approx(example.published_n, abs=0.5)
        assert np.isnan(example.published_se) or ours["se"] == pytest.approx(example.published_se, abs=0.5)


def test_khartoum(tmp_path):
    warehouse = loaded(real_data("khartoum"), tmp_path)
    printed = run("trust", "--db", warehouse.location.path, "--format", "csv").stdout
    found = pd.read_csv(io.StringIO(printed)).set_index("variant")
    expected = {"petersen": 9865.12, "chapman": 9830.83, "sex male": 7226.32, "sex female": 2755.88}
    assert found["estimate"][list(expected)].tolist() == pytest.approx(list(expected.values()), abs=0.005)
    assert found["se"]["petersen"] == pytest.approx(583.01, abs=0.005)


def test_capture_intervals_cover_the_true_number(file):
    draws = np.random.default_rng(1).multinomial(400, [0.6 * 0.5, 0.6 * 0.5, 0.4 * 0.5, 0.4 * 0.5], size=1000)
    warehouse = load(
        file, [row for area, each in enumerate(draws) for row in tabulated(*each[:3], str(area))]
    )
    found = warehouse.query("select * from capture_intervals where area is not null")
    covered = ((found["ci_low"] <= 400) & (found["ci_high"] >= 400)).groupby(found["estimator"]).mean()
    # Three standard errors of a share of 1,000.
    assert covered.tolist() == pytest.approx([0.95, 0.95], abs=0.021)


def test_what_cannot_be_estimated_says_why(file):
    warehouse = load(file, [*tabulated(0, 3, 4, "none"), *tabulated(9, 0, 4, "nested")])
    query = "select estimate, ci_low, note from capture_intervals where estimator = 'petersen'"
    nested, none = rows(warehouse, f"{query} and area is not null order by area")
    assert none[:2] == (None, None) and "No matches" in none[2]
    assert nested[:2] == (13, None) and "no interval" in nested[2]


def test_unequal_capture_shows_in_the_groups(database):
    # 1,000 men found at 80% by each system, and 1,000 women at 30%.
    warehouse = load(
        database, [*tabulated(640, 160, 160, sex="male"), *tabulated(90, 210, 210, sex="female")]
    )
    query = "select estimate, ratio from capture_heterogeneity where province = 'All' and grouped_by = 'sex'"
    assert rows(warehouse, query)[0] == pytest.approx((2000, 2000 / (1100**2 / 730)))


def groups_by_age(warehouse):
    query = "select * from capture_groups where province = 'All' and grouped_by = 'age' order by age_from"
    return warehouse.query(query).set_index("age_group")


def test_sparse_groups_are_pooled(file):
    cards = [*tabulated(20, 5, 4, age="0"), *tabulated(3, 1, 2, age="3"), *tabulated(5, 3, 0, age="70")]
    assert groups_by_age(load(file, cards))["estimate"].to_dict() == {
        "0": 25 * 24 / 20,
        "1-4, 65+": 12 * 10 / 8,
    }


def test_age_groups_follow_those_reported_and_unknown_ages_are_spread(file):
    cards = [*tabulated(10, 6, 5, age="0-14"), *tabulated(10, 2, 5, age="15+"), *tabulated(0, 8, 0)]
    assert groups_by_age(load(file, cards))["lr_only"].to_dict() == {"0-14": 12, "15+": 4}


def test_doubtful_pairs_bracket_the_estimate(doubts_database):
    warehouse = Warehouse(doubts_database)
    view = "select estimate, doubtful_accepted, doubtful_rejected from matching_sensitivity"
    [in_view] = rows(warehouse, f"{view} where province = 'All' and indicator = 'births' and sex = 'both'")
    found = trust(warehouse, YEAR, dependence=2).set_index("variant")["estimate"]
    assert in_view == pytest.approx((30 / 3, 30 / 4, 30 / 2))
    assert found[["as matched", "doubtful accepted", "doubtful rejected"]].tolist() == pytest.approx(in_view)
    assert found["odds ratio 2"] == pytest.approx(3 + 3 + 2 + 2 * (3 * 2 / 3))


def test_the_dependence_view_agrees_with_recomputing_every_weight(pge):
    view = pge.query("select * from dependence_sensitivity where year = 1962 and odds_ratio = 3")
    view = view.query("province == 'All' and sex == 'both'").set_index("indicator")["estimate"]
    direct = trust(pge, 1962, dependence=3).query("topic == 'dependence'").set_index("figure")["estimate"]
    assert len(direct) == 4
    assert view[direct.index].tolist() == pytest.approx(direct.tolist(), rel=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--dependence", "-1"), "odds ratio of 0 or more"),
        (("--year", 1901), "no round"),
        (("--province", "X"), "no province"),
    ],
)
def test_bad_options(balanced, options, cause):
    result = run("trust", "--db", balanced.location.path, *options)
    assert result.exit_code == 1
    assert cause in result.stderr


def test_a_role_that_reads_only_results_gets_the_same_estimates(doubts_url, postgres_cluster):
    postgres_url = postgres_cluster.new_database(copy_of=doubts_url)
    owner = Warehouse(postgres_url)
    assert run("grant", "--db", postgres_url).exit_code == 0
    reader = Warehouse(postgres_cluster.new_login(postgres_url, member_of="pgedb_reader"))
    seen, expected = (trust(each, dependence=2)["estimate"].tolist() for each in (reader, owner))
    assert seen == pytest.approx(expected)
    with pytest.raises(QueryError, match="dependence_sensitivity"):
        trust(reader, dependence=2.2)
