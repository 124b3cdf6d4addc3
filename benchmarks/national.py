"""The plain national round of national_round.sql, and the floor that it defines."""

import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import Run, progress, run

YEAR = 2020
_WRITE = "import os, sys, duckdb; os.chdir(sys.argv[1]); duckdb.execute(sys.argv[2])"
_FLOOR = """
import pathlib, sys, time, duckdb
started = time.perf_counter()
with duckdb.connect(sys.argv[2]) as database:
    database.execute("set enable_progress_bar = false")
    for file in pathlib.Path(sys.argv[1]).glob("*.csv"):
        database.execute(f"create table {file.stem} as from read_csv(?)", [str(file)])
print(time.perf_counter() - started)
"""


def write_round(work: Path, year: int = YEAR) -> Path:
    folder = work / f"national-{year}"
    if not folder.exists():
        progress(f"Writing the national round of {year}")
        draft = folder.with_suffix(".draft")
        draft.mkdir(exist_ok=True)
        script = Path(__file__).with_name("national_round.sql").read_text(encoding="utf-8")
        run(sys.executable, "-c", _WRITE, draft, script.replace(str(YEAR), str(year)))
        draft.rename(folder)
    return folder


def floor(folder: Path, scratch: Path) -> Run:
    """Imports the files into a new DuckDB file. The time to start Python is left out."""
    file = scratch / "floor.duckdb"
    file.unlink(missing_ok=True)
    imported = run(sys.executable, "-c", _FLOOR, folder, file)
    return replace(imported, seconds=float(imported.output))
