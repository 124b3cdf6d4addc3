"""Kills a replace at random moments. Run `python -m benchmarks.kills 50` for a long trial."""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from pgedb import Warehouse
from tests.loading.rounds import BALANCED, content

# Says when the transaction has begun to delete, since a kill before that would prove little.
REPLACE = """
import sys
from pgedb import Warehouse
def say(step):
    if step.startswith("Removing"):
        print(flush=True)
Warehouse(sys.argv[1]).load(sys.argv[2], replace=True, progress=say)
print(flush=True)
"""


def changed_round(folder):
    """The balanced round with every table different."""
    folder.mkdir()
    for file in BALANCED.glob("*.csv"):
        lines = file.read_text().splitlines()
        kept = lines[:-300] if len(lines) > 1000 else lines
        (folder / file.name).write_text("\n".join(kept).replace("North", "Hills") + "\n")
    return folder


def replace(path, source, kill_after=None):
    """Returns the seconds from the first deletion until the load returned or was killed."""
    with subprocess.Popen([sys.executable, "-c", REPLACE, path, source], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        began = time.monotonic()
        if kill_after is None:
            assert process.stdout.readline()
        else:
            time.sleep(kill_after)
            process.kill()
        return time.monotonic() - began


def outcomes(old, scratch, kills, seed=0):
    """How often a killed replace left the `old` round, the `new` one, or something `broken`."""
    source = changed_round(scratch / "changed")
    finished = shutil.copy(old.location.path, scratch / "finished.duckdb")
    seconds = replace(finished, source)
    states = {"old": content(old), "new": content(Warehouse(finished))}
    assert states["old"] != states["new"]
    found, chance = Counter(), random.Random(seed)
    for number in range(kills):
        killed = Warehouse(shutil.copy(old.location.path, scratch / f"killed_{number}.duckdb"))
        replace(killed.location.path, source, 1.2 * seconds * (number + chance.random()) / kills)
        state = content(killed)
        found[next((name for name, whole in states.items() if state == whole), "broken")] += 1
        killed.load(source, replace=True)
        assert content(killed) == states["new"]
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        warehouse = Warehouse(Path(folder) / "old.duckdb")
        warehouse.load(BALANCED)
        counted = outcomes(warehouse, Path(folder), int(sys.argv[1]))
    print(dict(counted))
    sys.exit(bool(counted["broken"]))
