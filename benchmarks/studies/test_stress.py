"""Loads that are killed, or that race each other, leave every round whole."""

import subprocess
import sys

from benchmarks import kills
from pgedb import Warehouse
from tests.sharing.rounds import frames, named_round


def test_a_killed_replace_leaves_a_whole_round(balanced, tmp_path):
    assert set(kills.outcomes(balanced, tmp_path, kills=2)) <= {"old", "new"}


def test_loads_at_once_leave_each_round_whole(tmp_path, blank_url):
    """Three processes race to create the warehouse, and two of them load the same year."""
    wanted = [(2020, 1), (2020, 2), (2021, 3)]
    commands = []
    for year, scale in wanted:
        folder = tmp_path / f"{year}-{scale}"
        folder.mkdir()
        for name, frame in frames(named_round(year, scale)).items():
            frame.to_csv(folder / f"{name}.csv", index=False)
        program = [sys.executable, "-c", "from pgedb.cli.main import main; main()"]
        commands.append([*program, "load", folder, "--replace", "--db", blank_url])
    loads = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) for command in commands
    ]
    outputs = [load.communicate(timeout=300)[0] for load in loads]
    # Of the two that race for one year, the later may be told to run again.
    told = [b"Another program changed 2020" in output for output in outputs]
    assert [load.returncode for load in loads] == [int(each) for each in told], outputs
    assert sum(told) <= 1

    rounds = Warehouse(blank_url).rounds().set_index("year")
    pairs_at_scale_1 = 2 * (12 + 13 + 14 + 15) + 4 * 2 * 3 * 2
    assert rounds["matched_pairs"][2020] in (pairs_at_scale_1, 2 * pairs_at_scale_1)
    assert rounds["matched_pairs"][2021] == 3 * pairs_at_scale_1
    assert (rounds["lr_cards"] - rounds["matched_pairs"]).tolist() == [4 * 2 * 3 + 2 * 2 * 3 + 1] * 2
    assert rounds["people"].tolist() == [4 * 2 * 19 * 25] * 2
