"""What the register and the survey make of the truth: cards, counts and their errors."""

from dataclasses import dataclass

import numpy as np

from pgedb.methods.checks import Floats
from pgedb.simulation.lives import EVENTS, AreaYear, Events, Flags, Integers, area_effect
from pgedb.simulation.schedules import AGES

RESIDENCES = ("resident", "visitor", "absent")
UNKNOWN_AGE = len(AGES)
_HEAPED_AGES = np.where((AGES >= 13) & (AGES < 98), 5 * ((AGES + 2) // 5), AGES)
_MOST_MISSED = 0.99


@dataclass(frozen=True)
class Capture:
    """An element for each event. `lost` marks those that the survey's reference period cost it."""

    by_lr: Flags
    by_cs: Flags
    matched: Flags
    lost: Flags


def found_by_both(lr: Floats, cs: Floats, odds_ratio: Floats) -> Floats:
    """The joint chance of two events with given chances and odds ratio (Plackett's distribution)."""
    middle = 1 + (lr + cs) * (odds_ratio - 1)
    root = np.sqrt(np.maximum(middle**2 - 4 * odds_ratio * (odds_ratio - 1) * lr * cs, 0))
    return 2 * odds_ratio * lr * cs / (middle + root)


def capture(areas: AreaYear, events: Events, rng: np.random.Generator) -> Capture:
    area = events.area
    lr = _completeness(areas, "LR", areas.traits[3])[events.event, area]
    cs = _completeness(areas, "CS", areas.traits[4])[events.event, area]
    both = found_by_both(lr, cs, areas.setting(lambda scenario: scenario.dependence)[area])
    draw, place = rng.random((2, len(area)))
    # The survey asks about the past year, so only the register misses what happened before an extension.
    not_yet_covered = (events.day < areas.extension_day[area]) & (place < areas.extension_share[area])
    by_lr = (draw < lr) & areas.has_lr[area] & ~not_yet_covered & ~events.elsewhere
    by_cs = ((draw < both) | ((draw >= lr) & (draw < lr + cs - both))) & areas.has_cs[area]
    gap_days = areas.setting(lambda scenario: scenario.gap_share) * areas.days
    lost = by_cs & (events.day + 0.5 < gap_days[area])
    by_cs &= ~lost
    unmatched = _false_nonmatches(areas, events, by_lr, by_cs & ~events.elsewhere, rng)
    return Capture(by_lr, by_cs, by_lr & by_cs & ~unmatched, lost & ~events.elsewhere)


def report_ages(areas: AreaYear, area: Integers, age: Integers, rng: np.random.Generator) -> Integers:
    heaping, unknown = rng.random((2, len(age)))
    heaped = heaping < areas.setting(lambda scenario: scenario.age_heaping)[area]
    blank = unknown < areas.setting(lambda scenario: scenario.unknown_age_share)[area]
    return np.where(blank, UNKNOWN_AGE, np.where(heaped, _HEAPED_AGES[age], age))


def recall_days(areas: AreaYear, area: Integers, day: Integers, rng: np.random.Generator) -> Integers:
    """Dates as told to the survey. They stay in their year."""
    error = rng.normal(size=len(day)) * areas.setting(lambda scenario: scenario.date_error_days)[area]
    return np.clip(day + np.round(error).astype(np.int64), 0, areas.days - 1)


def count_people(areas: AreaYear, people: Integers, rng: np.random.Generator) -> Integers:
    """The survey's count by area, residence, sex and reported age, the last age being unknown."""
    counts = people[:, None] * areas.has_cs[:, None, None, None]
    if any(scenario.records_residence for scenario in areas.scenarios):
        visitors = _thin(counts, areas.setting(lambda scenario: scenario.visitor_share), rng)
        absent = _thin(counts, areas.setting(lambda scenario: scenario.absent_share), rng)
        counts = np.concatenate([counts - visitors, visitors, absent], axis=1)
    unknown = _thin(counts, areas.setting(lambda scenario: scenario.unknown_age_share), rng)
    counts -= unknown
    heaped = _thin(counts, areas.setting(lambda scenario: scenario.age_heaping), rng)
    counts -= heaped
    for age, reported in enumerate(_HEAPED_AGES):
        counts[..., reported] += heaped[..., age]
    return np.concatenate([counts, unknown.sum(axis=3, keepdims=True)], axis=3)


def _thin(counts: Integers, share: Floats, rng: np.random.Generator) -> Integers:
    return rng.binomial(counts, share[:, None, None, None]) if share.any() else np.zeros_like(counts)


def _completeness(areas: AreaYear, system: str, score: Floats) -> Floats:
    """By event type and area."""
    found = np.array([[each.completeness(system, event) for each in areas.scenarios] for event in EVENTS])
    effect = area_effect(score, areas.setting(lambda scenario: scenario.completeness_variation))
    return 1 - np.minimum((1 - found[:, areas.province]) * effect, _MOST_MISSED)  # type: ignore[no-any-return]


def _false_nonmatches(
    areas: AreaYear, events: Events, by_lr: Flags, by_cs: Flags, rng: np.random.Generator
) -> Flags:
    """Pairs to leave unmatched, so that they are the stated share of min(R, E), which then includes them."""
    cell = events.area * len(EVENTS) + events.event
    pairs, lr_only, cs_only = (
        np.bincount(cell, kind)[cell] for kind in (by_lr & by_cs, by_lr & ~by_cs, by_cs & ~by_lr)
    )
    share = areas.setting(lambda scenario: scenario.false_nonmatch_share)[events.area]
    return rng.random(len(cell)) * pairs < share / (1 - share) * np.minimum(lr_only, cs_only)  # type: ignore[no-any-return]
