"""`pgedb check` finds each planted fault, and nothing in clean rounds."""

import json

import numpy as np
import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.services.checks import check
from tests.loading.rounds import balanced_frames, write
from tests.support import loaded, run

NO_PLACE = dict.fromkeys(["province", "area", "system", "event"], "")


def unmatch(frames, chosen):
    events = frames["events"]
    events.loc[events["match"].isin(events.loc[chosen, "match"]), "match"] = None


def drop_cards(frames, chosen):
    unmatch(frames, chosen)
    frames["events"] = frames["events"][~chosen]


def cards_of(frames, area, system=None, event=None):
    events = frames["events"]
    return (
        (events["area"] == area)
        & events["system"].isin([system or "LR", system or "CS"])
        & (events["event"].isin([event or "birth", event or "death"]))
    )


def months(frames):
    return pd.to_datetime(frames["events"]["date"]).dt.month


def local_faults():
    """One fault in each of several areas."""
    frames = balanced_frames()
    unmatch(frames, cards_of(frames, "001", event="birth"))
    drop_cards(frames, cards_of(frames, "002", "LR") & months(frames).between(4, 7))
    drop_cards(frames, cards_of(frames, "003", "CS") & (months(frames) > 8))
    drop_cards(frames, cards_of(frames, "004", "LR"))
    events, people = frames["events"], frames["population"]
    events.loc[cards_of(frames, "005", event="birth"), "sex"] = "male"
    events.loc[cards_of(frames, "006", "LR", "birth"), "mother_age"] = None
    deaths = events[cards_of(frames, "007", event="death")]
    copies = [deaths.assign(card=deaths["card"] + mark, match=deaths["match"] + mark) for mark in "abc"]
    frames["events"] = pd.concat([events, *copies])
    frames["population"] = people[people["area"] != "008"]
    areas = frames["areas"].set_index("area")
    areas.loc["009", "population"] *= 10
    areas.loc["010", "stratum"] = 8
    added = pd.DataFrame({"province": areas.loc["010", "province"], "stratum": [8, 9], "population": 90000})
    return frames | {"areas": areas, "strata": pd.concat([frames["strata"], added])}


def round_wide_faults():
    frames = balanced_frames()
    events, people = frames["events"], frames["population"]
    every = np.arange(len(events))
    unmatch(frames, (events["event"] == "birth") & (every % 3 > 0))
    is_birth, is_survey = events["event"] == "birth", events["system"] == "CS"
    events.loc[~is_birth & is_survey & (every % 2 == 0), "sex"] = "male"
    events.loc[~is_birth & ~is_survey & (every % 3 == 0), "age"] = None
    events.loc[is_birth & ~is_survey & (every % 5 == 0), "sex"] = None
    events.loc[events.index[is_birth & is_survey][:4], "mother_age"] = 71
    drop_cards(frames, is_survey & (months(frames) < 3))
    people["age"] = people["age"].where(people["age"] % 5 != 1, people["age"] - 1)
    frames["population"] = people.assign(count=people["count"] / 4)
    return frames


def findings_of(frames, warehouse):
    warehouse.load(frames)
    return check(warehouse).fillna(NO_PLACE)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    return loaded(local_faults(), tmp_path_factory.mktemp("faulty"))


@pytest.mark.parametrize("name", ["balanced", "pge"])
def test_a_clean_round_passes_every_check(name, request):
    result = run(
        "check", "--strict", "--all", "--format", "json", "--db", request.getfixturevalue(name).location.path
    )
    assert result.exit_code == 0
    others = {
        row["check_name"]: row["status"] for row in json.loads(result.stdout) if row["status"] != "passed"
    }
    assert others == dict.fromkeys(["factors_out_of_step", "doubtful_matching"], "not applicable")


def test_each_local_fault_is_found_in_its_area_and_no_other(faulty):
    found = check(faulty).fillna(NO_PLACE)
    found = found[(found["area"] != "") | (found["severity"] == "error")]
    assert set(zip(found["check_name"], found["area"], found["severity"], strict=True)) == {
        ("low_match_rate", "001", "warning"),
        ("area_never_matched", "001", "error"),
        ("silent_register", "002", "warning"),
        ("silent_survey", "003", "warning"),
        ("system_without_cards", "004", "error"),
        ("odd_sex_ratio", "005", "warning"),
        ("unknown_ages", "006", "warning"),
        ("outlying_area", "007", "warning"),
        ("area_without_population", "008", "error"),
        ("population_against_design", "009", "warning"),
        ("single_area_domain", "010", "warning"),
        ("single_area_domain", "011", "warning"),
        ("stratum_without_area", "", "error"),
    }
    by_name = found.drop_duplicates("check_name").set_index("check_name")
    assert by_name.loc["silent_register", ["count", "denominator"]].tolist() == [4, 12]
    assert "2020-04 to 2020-07" in by_name.loc["silent_register", "message"]
    births = [cards_of(balanced_frames(), "001", system, "birth").sum() for system in ("LR", "CS")]
    assert by_name.loc["low_match_rate", ["count", "denominator"]].tolist() == [0, min(births)]


def test_each_round_wide_fault_is_found(warehouse):
    found = findings_of(round_wide_faults(), warehouse)
    whole = found[found["province"] == ""]
    assert set(zip(whole["check_name"], whole["system"], whole["event"], strict=True)) >= {
        ("low_match_rate", "", "birth"),
        ("matched_cards_disagree", "", "death"),
        ("odd_sex_ratio", "CS", "death"),
        ("unknown_ages", "LR", "death"),
        ("unknown_sex", "LR", "birth"),
        ("implausible_mother_age", "CS", "birth"),
        ("silent_survey", "CS", ""),
        ("age_heaping", "CS", "population"),
        ("implausible_rate", "", "birth"),
    }
    assert found["check_name"].tolist().count("silent_survey") == 1
    people = round_wide_faults()["population"].query("23 <= age <= 62")
    whipple = 500 * people.query("age % 5 == 0")["count"].sum() / people["count"].sum()
    assert found.query("check_name == 'age_heaping'")["value"].tolist() == [pytest.approx(whipple)]


def test_a_bare_round_is_told_what_does_not_apply(warehouse, folder):
    events = "system,event,area,year,count\nLR,death,A,2020,40\nCS,death,A,2020,30\nboth,death,A,2021,500\n"
    warehouse.load(write(folder, events=events, strata=None, areas=None, population=None))
    status = check(warehouse, 2020, passed=True).groupby("check_name")["status"].first()
    assert set(status[["never_matched", "no_design", "no_population"]]) == {"failed"}
    assert set(status[["low_match_rate", "silent_register", "age_heaping", "outlying_area"]]) == {
        "not applicable"
    }
    assert "high_match_rate" in set(check(warehouse, 2021)["check_name"])


def test_the_command_fails_on_an_error(faulty):
    result = run("check", "--db", faulty.location.path)
    assert result.exit_code == 1
    assert "The survey counted nobody here" in result.stdout
    assert "Errors: 4." in result.stdout


def test_postgresql_finds_the_same(faulty, postgres_url):
    warehouse = Warehouse(postgres_url)
    warehouse.load(local_faults())
    found = [check(each, passed=True).sort_values(["check_name", "message"]) for each in (warehouse, faulty)]
    pd.testing.assert_frame_equal(*(frame.reset_index(drop=True) for frame in found))
