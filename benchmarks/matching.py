"""Time and memory of `pgedb match` on a simulated national round.

python -m benchmarks.matching
"""

import csv
import shutil
from collections.abc import Iterable
from pathlib import Path

import click

from benchmarks import timing

YEAR = 2020
FAULTS = ("--twin-share", 0.015, "--age-heaping", 0.5, "--date-error-days", 25)
MOST_SECONDS, MOST_GB = 120, 4


def pairs_in(lines: Iterable[str]) -> set[tuple[str, str]]:
    return {(row["lr_card"], row["cs_card"]) for row in csv.DictReader(lines)}


@click.command()
@timing.areas_option
@timing.work_option
@timing.repeats_option
def main(areas: int, work: Path | None, repeats: int) -> None:
    """Exits non-zero if the run takes over two minutes or 4 GB."""
    with timing.folders(work) as (rounds, scratch):
        folder = timing.simulated_round(rounds, areas, YEAR, "--identities", "--unlinked", *FAULTS)
        loaded, matched = scratch / "loaded.duckdb", scratch / "matched.duckdb"
        timing.load(folder, loaded)

        def match() -> timing.Run:
            timing.progress("Matching")
            shutil.copy(loaded, matched)
            return timing.run(timing.PGEDB, "match", "--year", YEAR, "--db", matched, "--format", "csv")

        [run] = timing.medians(repeats, match)
        cards = sum(int(row["cards"]) for row in csv.DictReader(run.output.splitlines()))
        found = pairs_in(timing.query(matched, "select lr_card, cs_card from matches").output.splitlines())
        true = pairs_in((folder / "truth" / "matches.csv").read_text(encoding="utf-8").splitlines())
    click.echo(timing.machine())
    cost = f"{run.seconds:.0f} s, {run.cpu_seconds:.0f} CPU s, {run.peak_gb:.2f} GB"
    click.echo(f"{cards:,} simulated cards in {areas:,} areas: {cost}")
    click.echo(f"{len(found):,} links, of which {len(found & true):,} are among the {len(true):,} true ones")
    if run.seconds > MOST_SECONDS or run.peak_gb > MOST_GB:
        raise click.ClickException(f"That is over {MOST_SECONDS} s or {MOST_GB} GB.")


if __name__ == "__main__":
    main()
