"""Times pgedb beside svy and R's survey, and checks that they agree: python -m benchmarks.peers"""

import csv
import io
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks import timing
from benchmarks.timing import Run, load, medians, progress, query, rounded, run
from pgedb.cli.options import format_option
from pgedb.cli.output import print_notice, print_rows

TOLERANCE = 1e-9
_SCRIPTS = Path(__file__).parent / "peer_scripts"
_COLUMNS = "tool records estimation_s estimation_ratio from_files_s from_files_ratio peak_gb difference"
# A peer that outgrows the machine is stopped, and reported as unfinished.
_SHARE_OF_MEMORY = 0.85
_FORMS = {"people": "a row a person", "cells": "summed first"}
# By the peers' numerator and denominator, and whether the figure is by age.
_INDICATORS = {
    ("births", "", False): "births",
    ("deaths", "", False): "deaths",
    ("people", "", False): "population",
    ("births", "people", False): "crude_birth_rate",
    ("deaths", "people", False): "crude_death_rate",
    ("increase", "people", False): "natural_increase_rate",
    ("infants", "births", False): "infant_mortality_rate",
    ("births", "women", False): "general_fertility_rate",
    ("tfr", "", False): "total_fertility_rate",
    ("births", "women", True): "age_specific_fertility_rate",
    ("deaths", "people", True): "age_specific_death_rate",
}

# Estimate and standard error, by province, series, indicator, sex and first age.
Figures = dict[tuple[str, str, str, str, str], tuple[float, float]]


@dataclass(frozen=True)
class Peer:
    name: str
    command: tuple[object, ...]
    version_command: tuple[object, ...]

    def version(self) -> str | None:
        """None where it is not installed."""
        try:
            return run(*self.version_command).output.strip()
        except (OSError, click.ClickException):
            return None


@dataclass(frozen=True)
class Timing:
    tool: str
    records: str
    estimation_seconds: float
    whole: Run
    difference: float | None = None

    def cells(self, ours: "Timing") -> list[object]:
        estimation, whole = self.estimation_seconds, self.whole.seconds
        figures = estimation, estimation / ours.estimation_seconds, whole, whole / ours.whole.seconds
        difference = None if self.difference is None else f"{self.difference:.0e}"
        return [self.tool, self.records, *map(rounded, figures), rounded(self.whole.peak_gb), difference]


def peers(svy_python: str = sys.executable) -> list[Peer]:
    svy_version = "import importlib.metadata as m; print(m.version('svy'))"
    survey_version = "library(data.table); cat(format(packageVersion('survey')))"
    return [
        Peer("svy", (svy_python, _SCRIPTS / "with_svy.py"), (svy_python, "-c", svy_version)),
        Peer("survey", ("Rscript", _SCRIPTS / "with_survey.R"), ("Rscript", "-e", survey_version)),
    ]


@click.command()
@timing.areas_option
@timing.repeats_option
@timing.work_option
@click.option("--svy-python", default=sys.executable, help="A Python that has svy. Default: this one.")
@click.option("--peer", "names", type=click.Choice(["svy", "survey"]), multiple=True, help="Default: both.")
@click.option("--records", type=click.Choice(list(_FORMS)), multiple=True, help="Default: both.")
@format_option
def main(
    areas: int,
    repeats: int,
    work: Path | None,
    svy_python: str,
    names: tuple[str, ...],
    records: tuple[str, ...],
    output_format: str,
) -> None:
    """Each peer runs once on the records as they are, and once on sums by area, sex and age group."""
    chosen = [peer for peer in peers(svy_python) if peer.name in names or not names]
    if missing := [peer.name for peer in chosen if peer.version() is None]:
        raise click.ClickException(
            f"{missing[0]} is not installed. See docs/performance.md, or name a --peer."
        )
    with timing.folders(work) as (rounds, scratch):
        folder = timing.simulated_round(rounds, areas, 2020, "--one-row-a-person")
        ours = _time_pgedb(folder, scratch / "warehouse.duckdb", repeats)
        all_rows = list(csv.DictReader(io.StringIO(ours.whole.output)))
        figures = pgedb_figures(all_rows)
        forms = records or tuple(_FORMS)
        theirs = [each for peer in chosen for each in _time_peer(peer, forms, folder, scratch, figures)]
    print_rows(_COLUMNS.split(), [each.cells(ours) for each in (ours, *theirs)], output_format)
    print_notice(
        f"A simulated round of {areas:,} areas. {len(figures):,} estimates and their standard errors were "
        f"compared; pgedb's times are for all its {len(all_rows):,}. {timing.machine()}.",
        output_format,
    )
    if any(each.difference > TOLERANCE for each in theirs):
        raise click.ClickException(f"The answers differ by more than {TOLERANCE}, relatively.")
    if len(theirs) < len(chosen) * len(forms):
        raise click.ClickException("A peer did not finish. If it ran out of memory, try fewer --areas.")


def _time_pgedb(folder: Path, warehouse: Path, repeats: int) -> Timing:
    progress("Timing pgedb")
    whole, alone = medians(
        repeats,
        lambda: load(folder, warehouse).then(query(warehouse)),
        lambda: timing.query_alone(warehouse),
    )
    return Timing("pgedb", _FORMS["people"], alone.seconds, whole)


def _time_peer(
    peer: Peer, forms: Iterable[str], folder: Path, scratch: Path, ours: Figures
) -> Iterator[Timing]:
    label, output = f"{peer.name} {peer.version()}", scratch / "figures.csv"
    limit = _SHARE_OF_MEMORY * timing.memory_gb()
    for form in forms:
        described = _FORMS[form]
        progress(f"Timing {label}, {described}")
        try:
            timed = run(*peer.command, folder, form, output, memory_limit_gb=limit)
        except click.ClickException as failure:
            failure.show()
            continue
        with output.open() as file:
            difference = largest_difference(ours, peer_figures(csv.DictReader(file)))
        yield Timing(label, described, float(timed.output), timed, difference)


def pgedb_figures(rows: Iterable[Mapping[str, str]]) -> Figures:
    return {
        (row["province"], row["series"], row["indicator"], row["sex"], row["age_from"]): (
            float(row["estimate"]),
            float(row["se"]),
        )
        for row in rows
        if row["indicator"] in _INDICATORS.values() and row["estimate"]
    }


def peer_figures(rows: Iterable[Mapping[str, str]]) -> Figures:
    figures = {}
    for row in rows:
        above, _, series = row["above"].partition("_")
        indicator = _INDICATORS[above, row["below"].partition("_")[0], bool(row["age"])]
        unit = 1000 if row["below"] else 1
        key = (row["province"], series or "CS", indicator, row["sex"] or "both", row["age"])
        figures[key] = (unit * float(row["estimate"] or "nan"), unit * float(row["se"] or "nan"))
    return figures


def largest_difference(ours: Figures, theirs: Figures) -> float:
    """Relative, over estimates and standard errors. A figure that the peer lacks differs infinitely."""
    if not ours or ours.keys() - theirs.keys():
        return float("inf")
    pairs = [pair for key in ours for pair in zip(ours[key], theirs[key], strict=True) if pair[0] != pair[1]]
    differences = [abs(our - their) / max(abs(our), abs(their)) for our, their in pairs]
    return max((each if each >= 0 else float("inf") for each in differences), default=0)


if __name__ == "__main__":
    main()
