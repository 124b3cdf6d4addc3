"""Times loading and estimation at national size and beyond: python -m benchmarks.scale"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click

from benchmarks import national, timing
from benchmarks.timing import PGEDB, Run, load, medians, progress, query, rounded, run
from pgedb.cli.options import format_option
from pgedb.cli.output import print_notice, print_rows

YEAR = 2020
STORED_ROUNDS = 10
NATIONAL_GB = 4
TENFOLD_GB = 8
PARTS = ("startup", "national", "breakdowns", "history", "tenfold")
_REPORTING_ERRORS = ("--age-heaping", 0.2, "--unknown-age-share", 0.002)
BREAKDOWN_GB = 3
# The columns that are timed in each format.
BREAKDOWNS = {"csv": ("cause", "district", "education"), "json": ("cause",), "table": ("cause",)}
WEIGHTED_TOTALS = "select series, cause, sum(weight) from weighted_events group by series, cause"
ONE_FIGURE = f"{timing.ALL_ESTIMATES} where province = 'P3' and indicator = 'crude_birth_rate'"


@dataclass(frozen=True)
class Row:
    """A timing. Its aim is to take at most `most_times` as long as `against`, within `most_gb`."""

    command: str
    timed: Run
    against: Run | None = None
    most_times: float | None = None
    most_gb: float = NATIONAL_GB

    def cells(self) -> list[object]:
        timed = self.timed
        measured = [self.command, *map(rounded, (timed.seconds, timed.cpu_seconds, timed.peak_gb))]
        if self.against is None or self.most_times is None:
            return [*measured, None, None, None, None]
        ratio = self.timed.seconds / self.against.seconds
        met = ratio <= self.most_times and self.timed.peak_gb < self.most_gb
        return [*measured, rounded(self.against.seconds), rounded(ratio), rounded(self.most_times, 1), met]


@click.command()
@timing.areas_option
@timing.repeats_option
@timing.work_option
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run these parts. Default: all.")
@click.option(
    "--earlier", help="The `pgedb` program of an earlier release, whose load is timed beside this one."
)
@format_option
def main(
    areas: int,
    repeats: int,
    work: Path | None,
    only: tuple[str, ...],
    earlier: str | None,
    output_format: str,
) -> None:
    """Times whole commands on simulated rounds with one row a person."""
    rows: list[Row] = []
    with timing.folders(work) as (rounds, scratch):
        for part in only or PARTS:
            progress(f"Timing {part}")
            rows += getattr(Benchmark(areas, repeats, rounds, scratch, earlier), part)()
    columns = ["command", "seconds", "cpu_seconds", "peak_gb", "against_seconds", "ratio", "aim", "met"]
    print_rows(columns, [row.cells() for row in rows], output_format)
    print_notice(
        f"Simulated rounds of {areas:,} areas; medians of {repeats}. {timing.machine()}.", output_format
    )


class Benchmark:
    def __init__(self, areas: int, repeats: int, rounds: Path, scratch: Path, earlier: str | None) -> None:
        self.areas, self.repeats, self.rounds, self.scratch = areas, repeats, rounds, scratch
        self.earlier = earlier
        self.warehouse, self.other = scratch / "warehouse.duckdb", scratch / "other.duckdb"

    def startup(self) -> Iterator[Row]:
        demo = self.scratch / "demo.duckdb"

        def build_demo() -> Run:
            demo.unlink(missing_ok=True)
            return run(PGEDB, "demo", "--db", demo)

        commands = {
            "pgedb --help": lambda: run(PGEDB, "--help"),
            "pgedb demo": build_demo,
            "demo: pgedb rounds": lambda: run(PGEDB, "rounds", "--db", demo),
            "demo: pgedb estimates --year 1964": lambda: run(
                PGEDB, "estimates", "--year", 1964, "--db", demo
            ),
            "demo: all estimates": lambda: query(demo),
        }
        yield from map(Row, commands, medians(self.repeats, *commands.values()))

    def national(self) -> Iterator[Row]:
        folder = national.write_round(self.rounds, areas=self.areas)
        floor, loading, querying, all_figures, one_figure = medians(
            self.repeats,
            lambda: national.floor(folder, self.scratch),
            lambda: load(folder, self.warehouse),
            lambda: query(self.warehouse),
            lambda: timing.query_alone(self.warehouse),
            lambda: timing.query_alone(self.warehouse, ONE_FIGURE),
        )
        yield Row("floor: bare import into DuckDB", floor)
        yield Row("load", loading)
        yield Row("all estimates", querying)
        yield Row("load and all estimates, against the floor", loading.then(querying), floor, 5)
        yield Row("one province's birth rate in SQL, against all estimates", one_figure, all_figures, 0.3)
        if self.earlier:
            now, before = medians(
                self.repeats,
                lambda: load(folder, self.warehouse),
                lambda: load(folder, self.other, program=self.earlier),
            )
            yield Row("load, against the earlier release", now, before, 1)

    def breakdowns(self) -> Iterator[Row]:
        load(national.write_detailed_round(self.rounds, self.areas), self.warehouse)
        for output_format, columns in BREAKDOWNS.items():
            estimates = partial(run, PGEDB, "estimates", "--db", self.warehouse, "--format", output_format)
            whole, *parts = medians(
                self.repeats, estimates, *(partial(estimates, "--by", name) for name in columns)
            )
            for column, broken_down in zip(columns, parts, strict=True):
                command = f"estimates --by {column} as {output_format}, against estimates"
                yield Row(command, broken_down, whole, 2, BREAKDOWN_GB)
        in_sql, listed, weighted = medians(
            self.repeats,
            lambda: timing.query_alone(self.warehouse),
            lambda: timing.query_alone(self.warehouse, "select * from estimates_by"),
            lambda: timing.query_alone(self.warehouse, WEIGHTED_TOTALS),
        )
        yield Row("estimates_by for cause in SQL, against estimates", listed, in_sql, 2, BREAKDOWN_GB)
        yield Row("weighted_events summed by cause in SQL", weighted)

    def history(self) -> Iterator[Row]:
        stored, folder = self.scratch / "stored.duckdb", self._round(self.areas)
        # The earlier rounds come as counts, which are stored just as a row a person is.
        for year in range(YEAR - STORED_ROUNDS, YEAR):
            earlier = timing.simulated_round(self.rounds, self.areas, year, *_REPORTING_ERRORS)
            run(PGEDB, "load", earlier, "--db", stored)
        one_year = f"{timing.ALL_ESTIMATES} where year = {YEAR}"
        timed = medians(
            self.repeats,
            lambda: load(folder, self.other, onto=stored),
            lambda: load(folder, self.warehouse),
            lambda: query(self.other, one_year),
            lambda: query(self.warehouse, one_year),
            lambda: run(PGEDB, "estimates", "--year", YEAR, "--db", self.other, "--format", "csv"),
            lambda: run(PGEDB, "estimates", "--year", YEAR, "--db", self.warehouse, "--format", "csv"),
        )
        commands = ("load", "estimates where year = ...", "pgedb estimates --year")
        for command, among_many, alone in zip(commands, timed[::2], timed[1::2], strict=True):
            yield Row(f"{command}: {STORED_ROUNDS} other rounds, against none", among_many, alone, 1.5)

    def tenfold(self) -> Iterator[Row]:
        folder, large = self._round(self.areas), self._round(10 * self.areas)
        loading, large_load, querying, large_query = medians(
            self.repeats,
            lambda: load(folder, self.warehouse),
            lambda: load(large, self.other, memory_limit_gb=TENFOLD_GB),
            lambda: query(self.warehouse),
            lambda: query(self.other, memory_limit_gb=TENFOLD_GB),
        )
        yield Row("load: ten times the size, against once", large_load, loading, 12, TENFOLD_GB)
        yield Row("all estimates: ten times the size, against once", large_query, querying, 12, TENFOLD_GB)

    def _round(self, areas: int) -> Path:
        provinces = ("--provinces", max(1, self.areas // 400))
        return timing.simulated_round(
            self.rounds, areas, YEAR, "--one-row-a-person", *provinces, *_REPORTING_ERRORS
        )


if __name__ == "__main__":
    main()
