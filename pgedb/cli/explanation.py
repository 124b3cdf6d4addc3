"""Prints an `Explanation` for a person, in the order of docs/method.md."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from pgedb.catalogue.indicators import Indicator, indicators
from pgedb.cli.output import print_frame, print_simulated_notice
from pgedb.cli.terminal import echo, text_width
from pgedb.db.choices import span_text

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.services.explain import Explanation

_MOST_ROWS = 30
_LARGEST_DEVIATIONS = 5
_CAPTURE_COLUMNS = {
    "matched": "C", "lr_only": "R", "cs_only": "E", "extension": "A1+A2", "gap": "B", "false_nonmatches": "D",
    "lr_events": "n1", "cs_events": "n2", "common_events": "c", "estimate": "K",
}  # fmt: skip


def print_explanation(explanation: Explanation) -> None:
    figure, indicator = explanation.figures[0], indicators()[explanation.figures[0]["indicator"]]
    period = span_text((figure["first_year"], figure["last_year"]))
    labels = [figure[name] for name in ("province", "series", "basis")]
    _say(f"{indicator.label}, {period}: {', '.join(labels)}, sex {figure['sex']}, age {figure['age_group']}")
    _say(indicator.definition)
    _print_factors(explanation.factors, pooled=figure["first_year"] < figure["last_year"])
    for figure in explanation.figures:
        if explanation.by:
            _say("\n=== " + ", ".join(f"{name} {figure[name]}" for name in explanation.by) + " ===")
        if figure["estimate"] is None:
            _section("No estimate", "figure_status")
        else:
            _print_estimate(figure, explanation.areas_of(figure).dropna(subset="numerator"), indicator)
        if figure["se"] is not None:
            _print_variance(figure, explanation.areas_of(figure).dropna(subset="deviation"))
        if figure["note"]:
            _say(f"Note: {figure['note']}")
    _say("\n`pgedb steps NAME` prints the rows of any step named here.")
    print_simulated_notice([figure["simulated"]], "table")


def _print_factors(factors: pd.DataFrame, *, pooled: bool) -> None:
    place = ["year", "area"] if pooled else ["area"]
    _section("Cards and people counted, of all ages and both sexes", "decks", "area_counts")
    _table(
        factors.groupby(["deck", "event"], as_index=False).agg(
            areas=("area", "nunique"), counted=("counted", "sum")
        )
    )
    dual = factors.dropna(subset="matched")
    if len(dual):
        _section(
            "Adjustments, and the events K of each dual area", "card_counts", "capture_counts", "dual_system"
        )
        _say(
            "C events are matched, R are in the register only and E in the survey only. A1 and A2 allow for "
            "an extension, B for a survey gap and D for false non-matches. K comes from the lists' adjusted "
            "totals n1 and n2, and the c events common to both."
        )
        _table(dual[[*place, "event", *_CAPTURE_COLUMNS]].rename(columns=_CAPTURE_COLUMNS))
    _section("Raising factors", "deck_areas", "raising_factors")
    _say("The base factor comes from the design. The factor also has the adjustments, and K or Z.")
    for _, deck in factors.groupby(["deck", "event"]):
        columns = [
            "deck",
            "event",
            *place,
            "counted",
            "base_factor",
            "factor",
            "factor_before_extension",
            "source",
        ]
        _table(deck[columns].dropna(axis="columns", how="all"))


def _print_estimate(figure: dict[str, Any], areas: pd.DataFrame, indicator: Indicator) -> None:
    totals = ["numerator", "denominator"] if figure["is_ratio"] else ["numerator"]
    terms = areas.groupby("age_group", sort=False, as_index=False)[totals].sum()
    _section("Weighted totals by area", "area_cells", "total_cells", "area_terms")
    _table(areas[["area", *(["age_group"] if len(terms) > 1 else []), *totals]])
    _section("The estimate", "figure_terms")
    working = " / ".join(_number(terms[total].iloc[0]) for total in totals)
    if len(terms) > 1:
        _table(terms.assign(rate=terms["numerator"] / terms["denominator"].where(terms["denominator"] > 0)))
        working = "the sum of those rates"
    if indicator.annualised:
        working = f"(({working}) ^ (1 / years between) - 1)"
    times = "" if indicator.multiplier == 1 else f"{_number(indicator.multiplier)} x "
    _say(f"{times}{working} = {_number(figure['estimate'])} ({figure['unit']})")


def _print_variance(figure: dict[str, Any], areas: pd.DataFrame) -> None:
    if figure["se"] > 0:
        _section("The areas that drive the variance", "area_deviations")
        _say("A deviation is how far an area moves the figure, against an average area of its domain.")
        if figure["ratio_share"] > 0:
            _say("A dual area's includes its effect on the ratio Z that raises the areas with one system.")
        shares = areas.assign(percent_of_variance=100 * (areas["deviation"] / figure["se"]) ** 2)
        largest = shares.nlargest(_LARGEST_DEVIATIONS, "percent_of_variance")
        _table(largest[["area", "province", "domain", "deviation", "percent_of_variance"]])
    _section("The interval", "variance_parts", "figure_intervals")
    _say(f"The standard error is {_number(figure['se'])}, the root of {len(areas):,} squared deviations.")
    if figure["ci_low"] is not None:
        _say(
            f"With Student's t on {figure['df']} degrees of freedom and a {figure['interval_scale']} scale, "
            f"the 95% interval is {_number(figure['ci_low'])} to {_number(figure['ci_high'])}."
        )


def _section(title: str, *steps: str) -> None:
    _say(f"\n{title}  [{'steps' if len(steps) > 1 else 'step'} {', '.join(steps)}]")


def _say(text: str) -> None:
    echo("\n".join(textwrap.fill(line, text_width()) for line in text.split("\n")))


def _table(rows: pd.DataFrame) -> None:
    echo()
    print_frame(rows.head(_MOST_ROWS), "table", verbatim=True)
    if len(rows) > _MOST_ROWS:
        echo(f"... and {len(rows) - _MOST_ROWS:,} more rows.")


def _number(value: Any) -> str:
    return f"{value:,.0f}" if abs(value) >= 100_000 else f"{value:,.6g}"
