"""A delivery that went wrong gives no wrong figure without a word, and a sound one gives no alarm."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import damage
from pgedb import Warehouse
from pgedb.db.views import compose
from pgedb.simulation import Scenario, regular_design, simulate
from tests.support import run

DESIGN = regular_design(10, 1200, provinces=2)
FIRST, SECOND = "Province 1", "Province 2"
DEATH_RATE, FERTILITY = "crude_death_rate", "general_fertility_rate"


@pytest.fixture(scope="module")
def sound():
    return simulate(DESIGN, {damage.YEAR: Scenario(birth_rate=40, death_rate=15)}, seed=7).tables


@pytest.fixture
def warehouse(tmp_path):
    return Warehouse(tmp_path / "warehouse.duckdb")


def dropped(tables, name, condition):
    table = tables[name].merge(DESIGN.areas[["area", "province"]])
    return tables | {name: table.query(f"not ({condition})").drop(columns="province")}


@pytest.fixture(scope="module")
def named(sound, tmp_path_factory):
    """One fault in each year, and the figures and findings of all."""
    people, cards = sound["population"], sound["events"].astype({"date": str})
    sound = sound | {"events": cards}
    rounds = {
        "sound": sound,
        "doubled": sound | {"population": pd.concat([people, people.query("area == 'A07'")])},
        "no deaths": dropped(sound, "events", f"event == 'death' and province == '{SECOND}'"),
        "half a year": dropped(sound, "events", f"date < '{damage.YEAR}-07'"),
        "women only": dropped(sound, "population", f"sex == 'male' and province == '{SECOND}'"),
        "nobody old": dropped(sound, "population", "age >= 60"),
        "unmatched": sound | {"events": cards.assign(match=cards["match"].mask(cards["area"] == "A02"))},
    }
    warehouse = Warehouse(tmp_path_factory.mktemp("named") / "named.duckdb")
    years = dict(zip(rounds, damage.load_as_years(warehouse, list(rounds.values())), strict=True))
    rates = compose("estimates", indicator=[DEATH_RATE, FERTILITY], sex=["both"])
    figures = warehouse.query(rates).set_index(["year", "indicator", "series", "province"]).sort_index()
    return warehouse, years, figures, warehouse.check()


# For each fault: a series whose death rate it withholds, words of the note, and a figure that it spares.
WITHHOLDING = {
    "no deaths": ("CS", f"so figures run low ({SECOND}): add", (DEATH_RATE, "CD", FIRST)),
    "half a year": ("CD", "(1905-01 to 1905-06): add the missing cards", None),
    "women only": ("CS", f"missing from the people ({SECOND}, males): add", (FERTILITY, "CD", "All")),
    "nobody old": ("LR", "missing from the people (ages 60+): add", (FERTILITY, "CS", "All")),
    "unmatched": ("CD", "never matched (area A02): run `pgedb match`", (DEATH_RATE, "CS", "All")),
}


@pytest.mark.parametrize("fault", WITHHOLDING)
def test_a_figure_that_is_certainly_wrong_is_withheld_in_the_words_of_the_check(named, fault):
    series, words, spared = WITHHOLDING[fault]
    _, years, figures, findings = named
    withheld = figures.loc[years[fault], DEATH_RATE, series, "All"]
    assert pd.isna(withheld["estimate"]) and words in withheld["note"]
    errors = findings[(findings["year"] == years[fault]) & (findings["severity"] == "error")]
    assert errors["message"].str.contains(words, regex=False).any()
    if spared:
        kept, before = (figures.loc[(years[name], *spared)] for name in (fault, "sound"))
        assert (kept["estimate"], kept["note"]) == (pytest.approx(before["estimate"]), before["note"])


def test_a_note_reaches_every_figure_that_is_built_on_it(named):
    warehouse, years, _, _ = named
    year, span, chosen = years["doubled"], "1901-02", {"province": SECOND, "series": "CD"}
    rate = chosen | {"indicator": "crude_birth_rate"}
    for figures, place in (
        (warehouse.estimates(year, by="stratum", **rate), "area A07"),
        (warehouse.estimates(span, **rate), "1902, area A07"),
        (
            warehouse.life_tables(year, sex="female", **chosen).figures.query(
                "indicator == 'life_expectancy'"
            ),
            "area A07",
        ),
    ):
        assert len(figures) and figures["note"].str.contains(f"delivered twice ({place})", regex=False).all()


def test_a_load_names_the_fault_in_a_round_that_starts_in_july(sound, tmp_path):
    cards = sound["events"].assign(
        date=pd.to_datetime(sound["events"]["date"].astype(str)) + pd.DateOffset(months=6)
    )
    tables = sound | {
        "events": cards[~cards["date"].between("1901-11-01", "1902-02-28")],
        "rounds": sound["rounds"].assign(starts_on="1901-07-01"),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    summary = run("load", tmp_path, "--db", tmp_path / "july.duckdb").stdout
    assert summary.count("Error in 1901: Some months have no cards") == 1
    assert "(1901-11 to 1902-02): add the missing cards" in summary


def test_factors_that_leave_out_deck_an_withhold_the_cd_figures(sound, warehouse):
    decks = [("PC", "population"), *((deck, event) for deck in ("LR", "CS") for event in ("birth", "death"))]
    factors = [(area, *deck, 200) for area in DESIGN.areas["area"] for deck in decks]
    warehouse.load(
        {name: sound[name] for name in ("events", "population")}
        | {
            "areas": DESIGN.areas.assign(weight=1),
            "raising_factors": pd.DataFrame(factors, columns=["area", "deck", "event", "factor"]),
        }
    )
    found = warehouse.query(compose("deck_notes")).query("province == 'All' and note.str.contains('factors')")
    assert set(zip(found["deck"], found["effect"], strict=True)) == {("AN", "no estimate")}


def test_chance_in_small_provinces_gives_few_alarms(warehouse):
    alarms = damage.false_alarms(warehouse, regular_design(8, 120, provinces=4), 20, np.random.default_rng(7))
    without_deaths = warehouse.query(
        "select year, province from dual_system where event = 'death' group by all having sum(estimate) = 0"
    )
    assert len(without_deaths) > 3
    assert alarms["year"].nunique() <= 1
