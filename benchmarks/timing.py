"""Times whole commands, and makes the simulated rounds that they work on.

Nothing heavy is imported here: Linux counts a parent's peak memory in that of its children.
"""

import os
import platform
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path

import click

NATIONAL_AREAS = 8_800
PGEDB = shutil.which("pgedb", path=Path(sys.executable).parent) or "pgedb"
ALL_ESTIMATES = "select * from estimates"
_PEOPLE_PER_AREA = 910
# Of a memory limit. The rest is for Python, and for what DuckDB does not count.
_DUCKDBS_SHARE = 5 / 8
_MAXRSS_IN_A_GB = 1e9 if sys.platform == "darwin" else 1e9 / 1024
_QUERY_ALONE = """
import sys, time, duckdb
with duckdb.connect(sys.argv[1], read_only=True) as database:
    database.execute("set enable_progress_bar = false")
    started = time.perf_counter()
    database.execute(sys.argv[2]).fetchall()
    print(time.perf_counter() - started)
"""

areas_option = click.option(
    "--areas", type=click.IntRange(40), default=NATIONAL_AREAS, show_default=True, help="Areas in a round."
)
work_option = click.option(
    "--work",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the simulated rounds here, and reuse them.",
)
repeats_option = click.option(
    "--repeats",
    type=click.IntRange(1),
    default=3,
    show_default=True,
    help="Runs of which the median is taken.",
)


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_gb: float
    output: str = ""
    cpu_seconds: float = 0

    def then(self, later: "Run") -> "Run":
        peak_gb, cpu_seconds = max(self.peak_gb, later.peak_gb), self.cpu_seconds + later.cpu_seconds
        return Run(self.seconds + later.seconds, peak_gb, later.output, cpu_seconds)


def run(*command: object, memory_limit_gb: float | None = None) -> Run:
    """Wall time from start to exit, and peak resident memory. The system enforces the limit."""
    environment = dict(os.environ)
    if memory_limit_gb:
        environment["PGEDB_MEMORY_LIMIT"] = f"{1000 * _DUCKDBS_SHARE * memory_limit_gb:.0f}MB"

    def limit_memory() -> None:
        if memory_limit_gb:
            resource.setrlimit(resource.RLIMIT_DATA, (int(memory_limit_gb * 1e9),) * 2)

    arguments = [str(argument) for argument in command]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            arguments, stdout=output, stderr=errors, env=environment, preexec_fn=limit_memory
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise click.ClickException(
                f"{' '.join(arguments)} ended with {process.returncode}:\n{errors.read()}"
            )
        return Run(seconds, usage.ru_maxrss / _MAXRSS_IN_A_GB, output.read(), usage.ru_utime + usage.ru_stime)


def medians(repeats: int, *tasks: Callable[[], Run]) -> list[Run]:
    """Each task's median run. The tasks take turns, so that a slow spell of the machine hits them alike."""
    turns = [[task() for task in tasks] for _ in range(repeats)]
    return [_median(runs) for runs in zip(*turns, strict=True)]


def load(
    folder: Path,
    warehouse: Path,
    *,
    onto: Path | None = None,
    memory_limit_gb: float | None = None,
    program: str = PGEDB,
) -> Run:
    """Loads into a new warehouse, or into a copy of `onto`."""
    warehouse.unlink(missing_ok=True)
    if onto:
        shutil.copy(onto, warehouse)
        os.sync()
    return run(program, "load", folder, "--db", warehouse, memory_limit_gb=memory_limit_gb)


def query(warehouse: Path, sql: str = ALL_ESTIMATES, *, memory_limit_gb: float | None = None) -> Run:
    return run(PGEDB, "sql", sql, "--db", warehouse, "--format", "csv", memory_limit_gb=memory_limit_gb)


def query_alone(warehouse: Path, sql: str = ALL_ESTIMATES) -> Run:
    """As a plain SQL client has it: without the time to start Python and open the file."""
    queried = run(sys.executable, "-c", _QUERY_ALONE, warehouse, sql)
    return replace(queried, seconds=float(queried.output))


def simulated_round(work: Path, areas: int, year: int, *options: object) -> Path:
    folder = work / "".join(map(str, (areas, "-", year, *options)))
    # The truth is written last, so a folder that has it is whole.
    if not (folder / "truth" / "figures.csv").exists():
        progress(f"Simulating {areas:,} areas for {year}")
        size = ("--areas", areas, "--people-per-area", _PEOPLE_PER_AREA)
        run(PGEDB, "simulate", folder, "--replace", "--no-details", "--year", year, *size, *options)
    return folder


@contextmanager
def folders(work: Path | None) -> Iterator[tuple[Path, Path]]:
    """A folder for the rounds, and a temporary one for all else."""
    if work:
        work.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        yield work or Path(scratch), Path(scratch)


def memory_gb() -> float:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9


def machine() -> str:
    return (
        f"{os.cpu_count()} cores, {memory_gb():.0f} GB, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}, DuckDB {version('duckdb')}"
    )


def rounded(figure: float, places: int = 2) -> Decimal:
    """A Decimal, which a table prints with just these places."""
    return Decimal(f"{figure:.{places}f}")


def progress(message: str) -> None:
    click.echo(f"{message} ...", err=True)


def _median(runs: Sequence[Run]) -> Run:
    middle = sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]
    return replace(middle, peak_gb=max(each.peak_gb for each in runs))
