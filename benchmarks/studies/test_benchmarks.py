"""The benchmarks measure what they say. Nothing here is judged by its speed."""

import csv
import io
import math
import sys

import click
import pandas as pd
import pytest
from click.testing import CliRunner

from benchmarks import calibration, national, peers, scale, timing

KEY = ("All", "CD", "births", "both", "")


def table(command, *arguments):
    result = CliRunner().invoke(command, [*map(str, arguments), "--format", "csv"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_calibration_summarises_errors_and_counts_a_withheld_figure_as_a_miss():
    estimates = pd.Series([46, 52, 55, None], dtype=float)
    results = pd.DataFrame({"estimate": estimates, "ci_low": estimates - 4.5, "ci_high": estimates + 4.5})
    labels = {"estimator": "chapman", "variance": "default", "indicator": "crude_birth_rate"}
    summary = calibration.summarise(results.assign(truth=50, se=2, **labels)).iloc[0]
    # The errors are -8%, 4% and 10%, and the standard error 4%.
    expected = {"surveys": 3, "bias": 2, "spread": math.sqrt(84), "se_to_spread": 4 / math.sqrt(84)}
    assert summary[list(expected)].to_dict() == pytest.approx(expected)
    assert summary["coverage"] == 50 and not summary["met"]


def test_calibration_sees_the_bias_of_dependence_and_resumes_to_the_same_table(tmp_path):
    arguments = ("--study", "pge-dependence-4", "--surveys", 40, "--work", tmp_path)
    rows = table(calibration.main, *arguments)
    assert [row["indicator"] for row in rows] == list(calibration.INDICATORS)
    assert {row["surveys"] for row in rows} == {"10"}
    assert float(rows[0]["bias"]) < -3 * float(rows[0]["bias_se"])
    assert table(calibration.main, *arguments) == rows


@pytest.mark.parametrize(
    ("theirs", "difference"),
    [
        ({KEY: (100, 4)}, 0),
        ({KEY: (100, 5)}, 0.2),
        ({KEY: (100, math.nan)}, math.inf),
        ({}, math.inf),
    ],
)
def test_a_peer_that_differs_or_lacks_a_figure_is_caught(theirs, difference):
    assert peers.largest_difference({KEY: (100, 4)}, theirs) == difference


@pytest.mark.parametrize("peer", peers.peers(), ids=lambda peer: peer.name)
def test_a_peer_gives_the_same_estimates_and_standard_errors(peer):
    if peer.version() is None:
        pytest.skip(f"{peer.name} is not installed")
    rows = table(peers.main, "--peer", peer.name, "--areas", 40, "--repeats", 1)
    assert [float(row["difference"]) < peers.TOLERANCE for row in rows[1:]] == [True, True]


def test_the_national_benchmark_runs_against_its_floor():
    floor, loading, querying, both, _ = table(scale.main, "--only", "national", "--areas", 40, "--repeats", 1)
    assert both["against_seconds"] == floor["seconds"]
    assert float(both["seconds"]) == pytest.approx(
        float(loading["seconds"]) + float(querying["seconds"]), abs=0.02
    )


def test_the_round_for_breakdowns_has_twenty_values_in_each_column(tmp_path):
    folder = national.write_detailed_round(tmp_path, 200)
    events, areas = (pd.read_csv(folder / f"{name}.csv") for name in ("events", "areas"))
    assert [events["cause"].nunique(), events["education"].nunique(), areas["district"].nunique()] == [20] * 3


@pytest.mark.parametrize(("seconds", "peak_gb", "met"), [(7.9, 3, True), (8.1, 3, False), (7.9, 4.1, False)])
def test_an_aim_is_met_only_in_both_time_and_memory(seconds, peak_gb, met):
    assert scale.Row("load", timing.Run(seconds, peak_gb), timing.Run(2, 1), most_times=4).cells()[-1] is met


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_command_cannot_exceed_its_memory_limit():
    command = (sys.executable, "-c", "b'x' * 300_000_000")
    assert timing.run(*command).peak_gb > 0.3
    with pytest.raises(click.ClickException, match="MemoryError"):
        timing.run(*command, memory_limit_gb=0.2)
