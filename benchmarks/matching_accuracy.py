"""How far `pgedb match` leaves the CD totals from those of the true links, on simulated PGE cards.

python -m benchmarks.matching_accuracy
"""

import tempfile
from pathlib import Path

import click
import pandas as pd

from benchmarks.matching_rounds import cd_totals, f1, noisy_rounds, pairs_of
from pgedb import Warehouse
from pgedb.services.matching import match
from pgedb.simulation import pge_design

YEAR = 1963
HOME = ("household", "address")
CASES = (
    *((noise, "all", ()) for noise in (0, 1, 2, 3, 4)),
    (1, "names only", HOME),
    (1, "own name only", ("head_name", *HOME)),
)


def trial(noise: float, without: tuple[str, ...], seed: int) -> dict[str, float]:
    """Matches the middle one of three rounds, so that links cross both turns of the year."""
    rounds = noisy_rounds(pge_design(), range(YEAR - 1, YEAR + 2), noise=noise, seed=seed, without=without)
    with tempfile.TemporaryDirectory() as folder:
        matched, true = (Warehouse(Path(folder) / name) for name in ("matched.duckdb", "true.duckdb"))
        matched.load(rounds.tables)
        true.load(rounds.with_true_links())
        cards = match(matched, YEAR).summary.query("system == 'LR'")
        return {
            "f1": f1(pairs_of(matched, YEAR), pairs_of(true, YEAR)),
            "doubtful": cards["doubtful"].sum() / (cards["doubtful"] + cards["matched"]).sum(),
            **(cd_totals(matched, YEAR) / cd_totals(true, YEAR) - 1).to_dict(),
        }


@click.command()
@click.option("--seeds", type=click.IntRange(1), default=4, show_default=True, help="Surveys for each row.")
def main(seeds: int) -> None:
    click.echo("| Noise | Identifying fields | F1 | Doubtful | Births, mean | Deaths, mean | Worst |")
    click.echo("|---|---|---|---|---|---|---|")
    for noise, fields, without in CASES:
        trials = pd.DataFrame([trial(noise, without, seed) for seed in range(1, seeds + 1)])
        mean, worst = trials.mean(), max(trials[["births", "deaths"]].to_numpy().ravel(), key=abs)
        click.echo(
            f"| {noise} | {fields} | {mean['f1']:.3f} | {mean['doubtful']:.1%}"
            f" | {mean['births']:+.2%} | {mean['deaths']:+.2%} | {worst:+.2%} |"
        )


if __name__ == "__main__":
    main()
