"""Judges whether the number of links can be trusted. The total is inversely proportional to that number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pgedb.linkage.arrays import Floats
from pgedb.linkage.training import Fit

# Each pair of limits is a share of the matches: the first for a warning, the second for a refusal.
_SHORTFALL, _WRONG_LINKS, _STARTS_DISAGREE = (0.01, 0.1), (0.1, 0.35), (0.03, 0.2)
_LOOK_ALIKES, _MARGIN = (0.05, 0.6), (0.03, 0.35)
# A difference of no more than this many links is no cause for a refusal.
_FEW_LINKS = 5
_MORE_FIELDS = "Add fields that tell events apart, such as names, households or `identifiers`"


class Doubt(NamedTuple):
    """`cause` goes into the published note on the CD figures, so it quotes no count."""

    cause: str
    finding: str
    remedy: str
    is_grave: bool

    @property
    def sentences(self) -> str:
        return f"{self.finding}. {self.remedy}."


@dataclass(frozen=True)
class Outcome:
    """`partnered` is each card's probability of a new partner, and `counted` each counted link's."""

    partnered: Floats
    counted: Floats
    settled: int
    trained: bool
    fits: Sequence[Fit]


def doubts(outcome: Outcome) -> Iterator[Doubt]:
    """What is wrong with the links, the most telling kind first. No sentence holds a value from a card."""
    expected, counted = float(outcome.partnered.sum()) / 2, len(outcome.counted)
    matches = max(expected + outcome.settled, 1)
    if outcome.trained and not counted and not outcome.settled and expected <= _FEW_LINKS:
        yield Doubt(
            "no card could be linked",
            "No card of one list could be linked to a card of the other",
            "Check that both lists cover the same areas and dates, that their columns mean the same, and"
            " that they have fields which tell events apart",
            is_grave=True,
        )
        return
    if (shortfall := expected - counted) > max(_SHORTFALL[0] * matches, _FEW_LINKS):
        yield Doubt(
            "the cards say too little to link them all, and the CD figures run high",
            f"About {expected:,.0f} cards should match, but only {counted:,} can be linked: the cards say too"
            " little, and the estimate runs high",
            _MORE_FIELDS,
            shortfall > _SHORTFALL[1] * matches,
        )
    if not outcome.trained:
        # Once every pair has been reviewed, the defaults have decided nothing.
        if counted or not outcome.settled:
            yield Doubt(
                "there were too few cards to train on",
                "There are too few cards to train on, so the default chances of agreement were used",
                "Review every pair, with `pgedb review export --all-pairs`",
                is_grave=False,
            )
        return
    fewest, most = min(fit.matches for fit in outcome.fits), max(fit.matches for fit in outcome.fits)
    if most - fewest > max(_STARTS_DISAGREE[0] * most, 1):
        yield Doubt(
            "the cards do not settle the number of matches",
            f"Two starts of the fit differ by {1 - fewest / most:.0%} in the number of matches, so the"
            " cards do not settle it",
            _MORE_FIELDS,
            most - fewest > max(_STARTS_DISAGREE[1] * most, _FEW_LINKS),
        )
    fitted, look_alikes = max(outcome.fits[0].matches, 1), outcome.fits[0].look_alikes
    if counted and look_alikes > max(_LOOK_ALIKES[0] * fitted, 1):
        yield Doubt(
            "events are listed twice or different ones look alike",
            f"For every 100 links between the lists, {100 * look_alikes / fitted:.0f} are found within a"
            " list, so either events are listed twice or different events are being linked",
            "Remove the duplicates, or add fields that tell events apart",
            look_alikes > max(_LOOK_ALIKES[1] * fitted, _FEW_LINKS),
        )
    if (wrong := counted - float(outcome.counted.sum())) > max(_WRONG_LINKS[0] * matches, _FEW_LINKS):
        yield Doubt(
            "many links may join different events",
            f"About {wrong:,.0f} of the {counted:,} links are likely to join different events",
            _MORE_FIELDS,
            wrong > _WRONG_LINKS[1] * matches,
        )
    # Two standard errors, an allowance for doubtful pairs that lean one way, and a link that left no trace.
    variance = float(np.maximum(outcome.partnered * (1 - outcome.partnered), 0).sum()) / 2
    margin = 2 * variance**0.5 + 0.5 * variance + 1
    if margin > _MARGIN[0] * matches:
        yield Doubt(
            f"the CD totals could be wrong by over {_MARGIN[0]:.0%}",
            f"The number of matches, and so the total, could be wrong by {margin / matches:.0%} or more",
            "Review the doubtful pairs, or add fields that tell events apart",
            margin > max(_MARGIN[1] * matches, _FEW_LINKS),
        )
