"""From a frame to a design, to simulated rounds, to estimates near their truth."""

from dataclasses import fields

import pandas as pd
import pytest

from pgedb.simulation import Scenario
from tests.simulation.frames import frame_of_areas
from tests.support import PROJECT, loaded, run

SMALL = ("--areas", 6, "--people-per-area", 500)


@pytest.fixture
def frame(tmp_path):
    frame_of_areas().to_csv(tmp_path / "frame.csv", index=False)
    return tmp_path / "frame.csv"


def succeeds(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.output
    return result


def refusal(*arguments):
    result = run(*arguments)
    assert result.exit_code != 0
    return result.stderr


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.csv")}


@pytest.mark.parametrize("method", ["default", "paper"])
def test_a_drawn_design_simulates_loads_and_recovers_the_truth(frame, tmp_path, method):
    design, round_ = tmp_path / "design", tmp_path / "round"
    succeeds("sample", frame, design, "--stage", "district:4", "--stage", "Council", "--method", method)
    succeeds("simulate", round_, "--design", design, "--lr-completeness", 0.7, "--area-variation", 0)
    warehouse = loaded(round_, tmp_path)

    areas = pd.read_csv(design / "areas.csv", dtype={"area": str}).set_index("area")
    people = frame_of_areas().groupby(["province", "stratum"])["population"].sum().rename("of_stratum")
    papers = areas.join(people, on=["province", "stratum"]).eval("of_stratum / (4 * population)")
    factors = warehouse.query("select area, factor from raising_factors where deck = 'PC'")
    expected = papers if method == "paper" else 1 / areas["probability"]
    assert dict(factors.to_numpy()) == pytest.approx(expected.to_dict())

    rates = warehouse.estimates(province="All", indicator="crude_birth_rate").set_index("series")
    truth = pd.read_csv(round_ / "truth" / "figures.csv").query("indicator == 'crude_birth_rate'")["truth"]
    assert truth.tolist() == pytest.approx([26] * 3)
    assert rates.loc["CD", "estimate"] == pytest.approx(26, rel=0.08)
    assert rates.loc["LR", "estimate"] == pytest.approx(0.7 * 26, rel=0.1)
    assert rates["simulated"].all()


def test_a_frame_saved_by_a_european_spreadsheet_gives_the_same_sample(frame, tmp_path):
    typed = frame_of_areas().rename(columns=str.title)
    (tmp_path / "typed.csv").write_text("Frame of 2020\n\n" + typed.to_csv(sep=";", index=False), "utf-16")
    succeeds("sample", frame, tmp_path / "plain", "--stage", "area:3:pps")
    succeeds("sample", tmp_path / "typed.csv", tmp_path / "typed", "--stage", "area:3:pps")
    assert contents(tmp_path / "typed") == contents(tmp_path / "plain") != {}


def test_a_name_in_the_frame_is_not_written_as_a_formula(tmp_path):
    frame_of_areas().assign(name="=1+1").to_csv(tmp_path / "frame.csv", index=False)
    succeeds("sample", tmp_path / "frame.csv", tmp_path, "--stage", "area:2")
    assert set(pd.read_csv(tmp_path / "areas.csv")["name"]) == {"'=1+1"}


def test_a_design_is_overwritten_only_on_request_and_its_frame_never(frame, tmp_path):
    succeeds("sample", frame, tmp_path, "--stage", "area:2")
    before = contents(tmp_path)
    assert "--replace" in refusal("sample", frame, tmp_path, "--stage", "area:3")
    assert "its frame" in refusal("sample", tmp_path / "areas.csv", tmp_path, "--stage", "area", "--replace")
    assert contents(tmp_path) == before
    succeeds("sample", frame, tmp_path, "--stage", "area:3", "--replace")
    assert len(pd.read_csv(tmp_path / "areas.csv")) == 12


def test_one_row_a_person_lists_the_people_that_were_counted(tmp_path):
    settings = (*SMALL, "--unknown-age-share", 0.1, "--visitor-share", 0.1, "--years", "2020-21")
    succeeds("simulate", tmp_path / "counts", *settings)
    succeeds("simulate", tmp_path / "people", *settings, "--one-row-a-person")
    counts, people = (pd.read_csv(tmp_path / name / "population.csv") for name in ("counts", "people"))
    keys = list(people.columns)
    summed = counts.fillna(-1).groupby(keys)["count"].sum()
    assert people.fillna(-1).groupby(keys).size().to_dict() == summed.to_dict()


def test_unlinked_cards_come_with_the_pairs_that_linked_ones_have(tmp_path):
    succeeds("simulate", tmp_path / "linked", *SMALL)
    succeeds("simulate", tmp_path / "unlinked", *SMALL, "--unlinked", "--identities")
    linked = pd.read_csv(tmp_path / "linked" / "events.csv").dropna(subset="match")
    pairs = linked.pivot(index="match", columns="system", values="card")
    truth = pd.read_csv(tmp_path / "unlinked" / "truth" / "matches.csv")
    assert dict(truth[["lr_card", "cs_card"]].to_numpy()) == dict(pairs[["LR", "CS"]].to_numpy())
    cards = pd.read_csv(tmp_path / "unlinked" / "events.csv")
    assert "match" not in cards and cards["head_name"].notna().any()


def test_replacing_a_simulation_leaves_none_of_its_tables(tmp_path):
    succeeds("simulate", tmp_path / "reused", *SMALL, "--gap-share", 0.3, "--unlinked")
    assert "--replace" in refusal("simulate", tmp_path / "reused", *SMALL)
    succeeds("simulate", tmp_path / "reused", *SMALL, "--replace")
    succeeds("simulate", tmp_path / "fresh", *SMALL)
    assert contents(tmp_path / "reused") == contents(tmp_path / "fresh")


def test_a_simulation_never_replaces_real_cards(tmp_path):
    (tmp_path / "events.csv").write_text("system,event,area,year\nLR,birth,1,2020\n")
    before = contents(tmp_path)
    assert "never replaces real data" in refusal("simulate", tmp_path, *SMALL, "--replace")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--lr-completeness", 85), "--lr-completeness"),
        (("--dependence", "nan"), "dependence"),
        (("--areas", 1), "two or more"),
        (("--year", 1200), "from 1801"),
        (("--design", "pge", "--areas", 5), "its own areas"),
        (("--design", "nowhere"), "strata.csv"),
    ],
)
def test_bad_options_write_nothing(tmp_path, options, cause):
    assert cause in refusal("simulate", tmp_path / "round", *options)
    assert not (tmp_path / "round").exists()


def test_every_setting_is_in_the_manual():
    manual = (PROJECT / "docs" / "simulation.md").read_text(encoding="utf-8")
    assert [each.name for each in fields(Scenario) if f"--{each.name.replace('_', '-')}" not in manual] == []
