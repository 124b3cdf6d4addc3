"""How well `pgedb match` finds the known pairs in random subsets of one round's cards.

python -m benchmarks.matching_subsets EVENTS.csv TRUE_PAIRS.csv --year 2020
"""

import tempfile
from pathlib import Path

import click
import pandas as pd

from benchmarks.matching_rounds import f1, pairs_of
from pgedb import Warehouse
from pgedb.services.matching import match

DRAWS_BY_SHARE = {1.0: 3, 0.8: 5, 0.5: 10, 0.3: 20}
# The model's settings were chosen on lower seeds.
FIRST_SEED = 100
LEAST_F1, MOST_ERROR = 0.99, 0.01


def true_pairs_among(events: pd.DataFrame, truth: pd.DataFrame) -> set[tuple[str, str]]:
    """`truth` has two columns: the LR card, then the CS card."""
    kept = truth[truth.isin(set(events["card"])).all(axis="columns")]
    return set(kept.itertuples(index=False, name=None))


def trial(events: pd.DataFrame, truth: pd.DataFrame, year: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        warehouse = Warehouse(Path(folder) / "subset.duckdb")
        warehouse.load({"events": events})
        match(warehouse, year)
        found, true = pairs_of(warehouse, year), true_pairs_among(events, truth)
    # With the cards fixed, K is inversely proportional to the number of links.
    return {"pairs": len(true), "f1": f1(found, true), "error": len(true) / len(found) - 1}


@click.command()
@click.argument("events", type=click.Path(exists=True, dir_okay=False))
@click.argument("true_pairs", type=click.Path(exists=True, dir_okay=False))
@click.option("--year", type=int, required=True)
def main(events: str, true_pairs: str, year: int) -> None:
    cards, truth = (pd.read_csv(path, dtype=str) for path in (events, true_pairs))
    click.echo("| Cards kept | True pairs | Lowest F1 | Error in K, mean | Worst | Draws on target |")
    click.echo("|---|---|---|---|---|---|")
    for share, draws in DRAWS_BY_SHARE.items():
        subsets = (cards.sample(frac=share, random_state=FIRST_SEED + draw) for draw in range(draws))
        trials = pd.DataFrame([trial(subset, truth, year) for subset in subsets])
        on_target = (trials["f1"] >= LEAST_F1) & (trials["error"].abs() <= MOST_ERROR)
        click.echo(
            f"| {share:.0%} | {trials['pairs'].mean():,.0f} | {trials['f1'].min():.3f}"
            f" | {trials['error'].mean():+.2%} | {max(trials['error'], key=abs):+.2%}"
            f" | {on_target.sum()} of {draws} |"
        )


if __name__ == "__main__":
    main()
