"""The plain national round of national_round.sql, and the floor that it defines."""

import math
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import NATIONAL_AREAS, Run, progress, run

YEAR = 2020
_SIZES = r"\b(176|8800|450000|8000000)\b"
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


def write_round(work: Path, year: int = YEAR, areas: int = NATIONAL_AREAS) -> Path:
    """With fewer `areas`, the script's strata, people and cards shrink in proportion."""
    script = Path(__file__).with_name("national_round.sql").read_text(encoding="utf-8")
    script = re.sub(_SIZES, lambda size: str(math.ceil(int(size[0]) * areas / NATIONAL_AREAS)), script)
    return _written(work / f"national-{areas}-{year}", script.replace(str(YEAR), str(year)))


def write_detailed_round(work: Path, areas: int = NATIONAL_AREAS) -> Path:
    """The same round with three more columns of 20 values each: of areas, of deaths and of all cards."""
    plain = write_round(work, areas=areas).resolve()
    script = Path(__file__).with_name("national_details.sql").read_text(encoding="utf-8")
    folder = _written(work / f"detailed-{areas}", f"set file_search_path = '{plain}'; {script}")
    for name in ("strata.csv", "population.csv"):
        shutil.copy(plain / name, folder)
    (folder / "mapping.toml").write_text('keep = ["education"]\n', encoding="utf-8")
    return folder


def _written(folder: Path, script: str) -> Path:
    if not folder.exists():
        progress(f"Writing {folder.name}")
        draft = folder.with_suffix(".draft")
        draft.mkdir(exist_ok=True)
        run(sys.executable, "-c", _WRITE, draft, script)
        draft.rename(folder)
    return folder


def floor(folder: Path, scratch: Path) -> Run:
    """Imports the files into a new DuckDB file. The time to start Python is left out."""
    file = scratch / "floor.duckdb"
    file.unlink(missing_ok=True)
    imported = run(sys.executable, "-c", _FLOOR, folder, file)
    return replace(imported, seconds=float(imported.output))
