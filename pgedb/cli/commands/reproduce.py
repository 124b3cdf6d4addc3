"""The command `reproduce`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from pgedb.cli.options import format_option
from pgedb.cli.output import print_frame
from pgedb.cli.terminal import echo

if TYPE_CHECKING:
    import pandas as pd

_SECTIONS = {
    "erratum": "Errata: print and arithmetic differ",
    "misses": "Misses: recomputed from print, and not reproduced",
    "rough": "Agrees only roughly, and is not counted as agreeing",
    "not recomputable": "Cannot be recomputed",
    "differs": "DIFFERS, and is not listed",
}
_TOTALS = """
Of {compared:,} cells compared, {agree:,} agree with print. Of those:
  {method:>5,} run a pgedb method on printed inputs
  {fitted:>5,} run one with a constant that was fitted to the printed answer
  {arithmetic:>5,} are arithmetic on printed figures, which runs no pgedb method
  {identity:>5,} are identities
Of the rest, {errata:,} are listed errata, {miss:,} are listed misses, and {differ:,} differ unlisted.
Not counted: {rough:,} that agree only roughly, and {not_recomputable:,} that cannot be recomputed."""


@click.command()
@click.option(
    "--paper", "papers", multiple=True, help="yusuf, afzal, aslam, khan-bean or robinson. Can be repeated."
)
@click.option("--summary", is_flag=True, help="Print only the counts for each table.")
@format_option
def reproduce(papers: tuple[str, ...], summary: bool, output_format: str) -> None:
    """Recompute the five PGE papers' tables. Fails on any difference that is not listed."""
    from pgedb import reproduce as reproduction

    cells = reproduction.reproduce(papers)
    counts = reproduction.summarize(cells)
    if output_format != "table":
        print_frame(counts if summary else cells, output_format)
    else:
        if not summary:
            _print_differences(cells)
        # The totals below give the rest, for which a terminal has no room.
        shown = counts.query("compared > 0").drop(columns=["compared", "agree", "rough", "not_recomputable"])
        print_frame(shown if shown["differ"].any() else shown.drop(columns="differ"), output_format)
        echo(_TOTALS.format(**counts.sum(numeric_only=True)))
    if differing := counts["differ"].sum():
        raise click.ClickException(
            f"{differing:,} of the cells differ from print, and are not listed errata or misses."
        )


def _print_differences(cells: pd.DataFrame) -> None:
    for status, heading in _SECTIONS.items():
        for (paper, table), rows in cells[cells["status"] == status].groupby(["paper", "table"], sort=False):
            echo(f"{heading}. {paper}, {table}")
            shown = rows[
                ["cell", "printed", "computed", *["cells"] * bool(rows["cells"].max() > 1), "reason"]
            ]
            print_frame(shown.rename(columns={"reason": "note"}).dropna(axis="columns", how="all"), "table")
            echo()
