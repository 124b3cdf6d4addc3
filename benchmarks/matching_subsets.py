"""How well the matcher finds the known pairs in one list of cards, and in random subsets of it.

python -m benchmarks.matching_subsets EVENTS.csv TRUE_PAIRS.csv [--category COLUMN] [--whole]
"""

from pathlib import Path

import click
import pandas as pd

from benchmarks.matching_scores import cards_from_file, link, score

DRAWS_BY_SHARE = {1.0: 3, 0.8: 5, 0.5: 10, 0.3: 20}
# The model was developed on lower seeds.
FIRST_SEED = 100
LEAST_F1, MOST_ERROR = 0.99, 0.01
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("events", type=_FILE)
@click.argument("true_pairs", type=_FILE)
@click.option("--category", "categories", multiple=True, help="A column to compare as a category.")
@click.option("--whole", is_flag=True, help="Keep all the cards, and only shuffle them.")
def main(events: Path, true_pairs: Path, categories: tuple[str, ...], whole: bool) -> None:
    cards, truth = cards_from_file(events, true_pairs)
    click.echo(
        "| Cards kept | True pairs | Lowest F1 | Error in K, mean | Worst | Draws on target | Warned |"
    )
    click.echo("|---|---|---|---|---|---|---|")
    for share, draws in list(DRAWS_BY_SHARE.items())[: 1 if whole else None]:
        rows = []
        for draw in range(draws):
            subset = cards.sample(frac=share, random_state=FIRST_SEED + draw)
            kept = set(subset["card_id"])
            true = {pair for pair in truth if kept.issuperset(pair)}
            rows.append(
                (len(true), *score(link(subset, identifiers=dict.fromkeys(categories, "category")), true))
            )
        trials = pd.DataFrame(rows, columns=["pairs", "f1", "error", "verdict"])
        on_target = (trials["f1"] >= LEAST_F1) & (trials["error"].abs() <= MOST_ERROR)
        click.echo(
            f"| {share:.0%} | {trials['pairs'].mean():,.0f} | {trials['f1'].min():.3f}"
            f" | {trials['error'].mean():+.2%} | {max(trials['error'], key=abs):+.2%}"
            f" | {on_target.sum()} of {draws} | {(trials['verdict'] != '').sum()} |"
        )


if __name__ == "__main__":
    main()
