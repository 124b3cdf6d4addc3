"""The rows of `pgedb trust` that give the odds ratio which a third list implies."""

from typing import Any

from pgedb.db.reading import Reader
from pgedb.methods.checks import MethodError
from pgedb.methods.list_dependence import OddsRatio, implied_dependence
from pgedb.services.lists.from_round import read_overlaps

TOPIC = "third list"


def implied_odds_ratios(
    reader: Reader, years: list[int], province: str
) -> tuple[dict[int, dict[str, OddsRatio]], list[dict[str, Any]]]:
    """The odds ratios by year and event type, and rows that report each or say why there is none."""
    ratios: dict[int, dict[str, OddsRatio]] = {}
    rows = []
    for each in read_overlaps(reader, years, province):
        row = {"year": each.year, "province": province, "topic": TOPIC, "simulated": each.simulated}
        row |= {"figure": f"odds_ratio_{each.event}s", "variant": "implied"}
        try:
            each.require_linked()
            found = implied_dependence(each.three_way())
        except MethodError as refusal:
            rows.append(row | {"note": f"No estimate. {refusal}"})
            continue
        ratios.setdefault(each.year, {})[each.event] = found.overall
        others = " or ".join(each.other_lists)
        assumption = f"If the systems depend on each other alike on and off {others}. See `pgedb lists`."
        if reader.views_only:
            assumption += " This role cannot compute the figures under it."
        rows.append(row | _numbers(found.overall) | {"note": assumption})
        rows.append(row | _numbers(found.on_third_list) | {"variant": f"among the events on {others}"})
    return ratios, rows


def _numbers(ratio: OddsRatio) -> dict[str, float]:
    low, high = ratio.interval
    return {"estimate": ratio.estimate, "ci_low": low, "ci_high": high}
