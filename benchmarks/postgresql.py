"""Times a dashboard's query, and the load before it, on PostgreSQL: python -m benchmarks.postgresql"""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import click
import psycopg

from benchmarks import national, timing
from benchmarks.timing import PGEDB, progress, rounded, run
from pgedb.cli.options import format_option
from pgedb.cli.output import print_notice, print_rows
from tests.postgres import running_cluster

QUERY = "select * from {} where year = 2020 and province = 'P3' and indicator = 'crude_birth_rate'"
AIM = 20
_QUERY_REPEATS = 41
_COMMANDS = (
    "estimates --indicator crude_birth_rate",
    "estimates --indicator births --by month",
    "fertility --province P3 --series CD",
    "explain --indicator crude_birth_rate --province P3",
)


@click.command()
@click.option("--rounds", type=click.IntRange(1), default=10, show_default=True, help="Rounds to hold.")
@timing.work_option
@format_option
def main(rounds: int, work: Path | None, output_format: str) -> None:
    """Loads national rounds into a throwaway cluster, which has PostgreSQL's default settings."""
    with timing.folders(work) as (kept, scratch), running_cluster(durable=True) as cluster:
        rows = list(_measure(cluster.new_database(), rounds, kept, scratch))
    print_rows(["work", "seconds", "against_seconds", "ratio", "aim", "met"], rows, output_format)
    print_notice(f"The simulated round of national_round.sql. {timing.machine()}.", output_format)


def _measure(url: str, rounds: int, work: Path, scratch: Path) -> Iterator[list[object]]:
    folder = national.write_round(work)
    [floor] = timing.medians(3, lambda: national.floor(folder, scratch))
    progress("Loading")
    yield _row("load until answered, against the floor", _load_until_answered(url, folder), floor.seconds)
    yield _row("query, against a plain table", *_query_seconds(url))
    for command in _COMMANDS:
        seconds = run(PGEDB, *command.split(), "--year", national.YEAR, "--db", url).seconds
        yield [f"pgedb {command}", rounded(seconds), None, None, None, None]
    if rounds > 1:
        for year in range(national.YEAR - rounds + 1, national.YEAR):
            loading = _load_until_answered(url, national.write_round(work, year))
        yield _row(f"load of round {rounds}, against the floor", loading, floor.seconds)
        yield _row(f"query with {rounds} rounds, against a plain table", *_query_seconds(url))


def _load_until_answered(url: str, folder: Path) -> float:
    started = time.perf_counter()
    run(PGEDB, "load", folder, "--db", url)
    with psycopg.connect(url) as client:
        if not client.execute(QUERY.format("fact_rates")).fetchall():
            raise click.ClickException("The query gave no rows.")
    return time.perf_counter() - started


def _query_seconds(url: str) -> tuple[float, float]:
    """Medians for the view, and for a plain table of the one round's rows. Each query is planned afresh."""
    with psycopg.connect(url, autocommit=True, prepare_threshold=None) as client:
        client.execute("create temporary table plain as select * from fact_rates where year = 2020")
        client.execute("analyze plain")

        def seconds(relation: str) -> float:
            started = time.perf_counter()
            client.execute(QUERY.format(relation)).fetchall()
            return time.perf_counter() - started

        turns = [(seconds("fact_rates"), seconds("plain")) for _ in range(_QUERY_REPEATS)]
    view, plain = map(statistics.median, zip(*turns, strict=True))
    return view, plain


def _row(work: str, seconds: float, against: float) -> list[object]:
    ratio, places = seconds / against, 2 if against > 0.1 else 4
    return [work, rounded(seconds, places), rounded(against, places), rounded(ratio, 1), AIM, ratio <= AIM]


if __name__ == "__main__":
    main()
