"""How well a third list recovers a known odds ratio between register and survey, in simulated counts.

python -m benchmarks.third_list
"""

from contextlib import suppress
from itertools import product

import click
import numpy as np
import pandas as pd

from pgedb.methods.checks import Floats, MethodError
from pgedb.methods.list_dependence import implied_dependence

AREAS = 40
# Events in all, how far the areas' log odds of capture spread, the third list's odds ratio with each system,
# and how many times stronger the systems' dependence is on the third list than off it.
SCENARIOS = [
    (4000, 0.0, 1, 1),
    (4000, 1.0, 1, 1),
    (4000, 1.0, 3, 1),
    (400, 1.0, 1, 1),
    (4000, 1.0, 1, 2),
]


def expected_counts(events: int, spread: float, with_third: float, three_way: float, ratio: float) -> Floats:
    ease = np.exp(np.linspace(-spread, spread, AREAS))
    cells = np.array(
        [
            ease ** (lr + cs)
            * ratio ** (lr * cs)
            * (with_third ** (lr + cs - 1) * three_way ** (lr * cs) / 2) ** on
            for lr, cs, on in product((0, 1), repeat=3)
        ]
    )
    counts: Floats = (events / AREAS * cells / cells.sum(axis=0)).T.reshape(AREAS, 2, 2, 2)
    return counts


def trial(expected: Floats, draws: int, random: np.random.Generator) -> dict[str, float]:
    """The true ratio is the one that, used in every area, gives the true number that both systems missed."""
    neither, survey_only, register_only, both = expected.sum(axis=3).reshape(AREAS, 4).T
    true = neither.sum() / (survey_only * register_only / both).sum()
    found = []
    for _ in range(draws):
        counts = random.poisson(expected)
        counts[:, 0, 0, 0] = 0
        with suppress(MethodError):
            found.append(implied_dependence(counts).overall)
    covered = [low < true < high for low, high in (each.interval for each in found)]
    median = float(np.median([each.estimate for each in found]))
    return {
        "true": true,
        "median": median,
        "coverage": float(np.mean(covered)),
        "withheld": draws - len(found),
    }


@click.command()
@click.option("--draws", default=2000, show_default=True)
def main(draws: int) -> None:
    random, names = np.random.default_rng(1), ("events", "spread", "with_third", "three_way")
    rows = [
        dict(zip(names, scenario, strict=True)) | trial(expected_counts(*scenario, 2.5), draws, random)
        for scenario in SCENARIOS
    ]
    click.echo(pd.DataFrame(rows).round(3).to_string(index=False))


if __name__ == "__main__":
    main()
