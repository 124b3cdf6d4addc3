"""pgedb beside Splink on simulated lists that vary in naming custom, overlap, size and noise.

pip install '.[match,benchmarks]'
python -m benchmarks.matching_customs table
python -m benchmarks.matching_customs limits Korean Vietnamese
python -m benchmarks.matching_customs sweep
"""

import random

import click
import pandas as pd

from benchmarks.matching_lists import TYPING_ERRORS, Case, simulated_lists
from benchmarks.matching_names import CUSTOMS, DEVELOPED_ON, HELD_BACK
from benchmarks.matching_scores import best_f1, link, link_with_true_chances, score, score_pairs

MOST_SILENT_ERROR = 0.05
_HOME = ("head_name", "household", "address")
_FIELDS = {(): "none", ("head_name",): "head", _HOME: "head, household, address"}
CASES = (
    *(Case(custom, overlap=overlap) for custom in (*HELD_BACK, *DEVELOPED_ON) for overlap in (0.7, 0.2)),
    *(Case("North Indian", overlap=overlap) for overlap in (0.9, 0.45)),
    *(Case("Spanish", pairs=pairs, overlap=0.45) for pairs in (50, 200, 4000)),
    Case("North Indian", overlap=0.2, noise="none"),
    *(Case(custom, overlap=0.45, noise="heavy") for custom in ("English", "North Indian", "Pinyin")),
    *(Case("German", overlap=overlap, fields=()) for overlap in (0.7, 0.2)),
    *(Case(custom, overlap=0.45, fields=()) for custom in ("North Indian", "Pinyin")),
    Case("North Indian", overlap=0.45, fields=_HOME, same_day=1),
)
# The model was developed on lower seeds.
seed_option = click.option("--seed", type=int, default=1000, show_default=True)


@click.group()
def main() -> None:
    """`table` and `sweep` exit non-zero if pgedb misses K by over 5% with no warning."""


@main.command()
@seed_option
@click.option("--rows", nargs=2, type=int, default=(1, len(CASES)), help="The first and last row to run.")
def table(seed: int, rows: tuple[int, int]) -> None:
    """One run of pgedb and one of Splink on each row's cards."""
    from benchmarks.matching_splink import splink_links

    click.echo("| Names | Pairs | Overlap | Noise | Other fields | F1 | K | Said | Splink F1 | K | Best F1 |")
    click.echo("|---" * 11 + "|")
    scores = []
    for case in CASES[rows[0] - 1 : rows[1]]:
        cards, true = simulated_lists(case, seed)
        scores.append(ours := score(link(cards), true))
        found = splink_links(cards, len(true), family_first=CUSTOMS[case.custom].family_first)
        theirs = score_pairs({pair for pair, probability in found.items() if probability >= 0.5}, true)
        click.echo(
            f"| {case.custom} | {case.pairs:,} | {case.overlap:.0%} | {case.noise} | {_FIELDS[case.fields]}"
            f" | {ours.f1:.3f} | {ours.error:+.1%} | {ours.verdict} | {theirs.f1:.3f} | {theirs.error:+.1%}"
            f" | {best_f1([*found], true):.3f} |"
        )
    _require_warnings(pd.DataFrame(scores))


@main.command()
@seed_option
@click.argument("customs", nargs=-1, type=click.Choice([*CUSTOMS]), required=True)
def limits(seed: int, customs: tuple[str, ...]) -> None:
    """What the cards allow at 20% overlap, if the model is given its chances and its best cut-off."""
    click.echo("| Names | F1 with the true chances | At the best cut-off |")
    click.echo("|---|---|---|")
    for custom in customs:
        cards, true = simulated_lists(Case(custom, overlap=0.2), seed)
        told = link_with_true_chances(cards, true)
        links = told.links.sort_values("probability", ascending=False)
        ranked = list(zip(links["left_card_id"], links["right_card_id"], strict=True))
        click.echo(f"| {custom} | {score(told, true).f1:.3f} | {best_f1(ranked, true):.3f} |")


@main.command()
@seed_option
@click.option("--runs", type=click.IntRange(1), default=150, show_default=True)
@click.option("--developed-only", is_flag=True, help="Leave out the customs that are held back from tuning.")
def sweep(seed: int, runs: int, developed_only: bool) -> None:
    """Cases drawn at random, most of them small, since that is where K goes furthest wrong."""
    rng, scores = random.Random(seed), []
    for _ in range(runs):
        case = Case(
            rng.choice([*(DEVELOPED_ON if developed_only else CUSTOMS)]),
            pairs=round(20 * 25 ** rng.random()),
            overlap=rng.randint(20, 90) / 100,
            noise=rng.choice([*TYPING_ERRORS]),
            fields=rng.choice([*_FIELDS]),
            same_day=rng.choice((0.2, 1)),
        )
        cards, true = simulated_lists(case, seed)
        scores.append({"case": case, **score(link(cards), true)._asdict()})
    trials = pd.DataFrame(scores)
    click.echo("| pgedb said | Runs | Lowest F1 | Error in K, median size | Worst | Runs over 5% out |")
    click.echo("|---|---|---|---|---|---|")
    for verdict, group in trials.groupby("verdict"):
        sizes = group["error"].abs()
        click.echo(
            f"| {verdict or 'nothing'} | {len(group)} | {group['f1'].min():.3f} | {sizes.median():.1%}"
            f" | {max(group['error'], key=abs):+.1%} | {(sizes > MOST_SILENT_ERROR).sum()} |"
        )
    _require_warnings(trials)


def _require_warnings(trials: pd.DataFrame) -> None:
    silent = trials[(trials["error"].abs() > MOST_SILENT_ERROR) & (trials["verdict"] == "")]
    if len(silent):
        raise click.ClickException(f"These missed K by over 5% with no warning:\n{silent.to_string()}")


if __name__ == "__main__":
    main()
