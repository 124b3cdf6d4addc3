"""Checks fertility by type of area against svy: python -m benchmarks.fertility_by_type ROUND_FOLDER"""

import io
import sys
import tempfile
from pathlib import Path

import click
import pandas as pd

from benchmarks.peers import TOLERANCE
from benchmarks.timing import run
from pgedb import Warehouse
from pgedb.cli.options import format_option
from pgedb.cli.output import print_frame, print_notice

_SCRIPT = Path(__file__).parent / "peer_scripts" / "fertility_with_svy.py"
_KEYS = ["type", "indicator", "age_group"]
# The one indicator of the comparison that each command does not give.
_LACKS = {"estimates": "mean_age_of_childbearing", "fertility": "general_fertility_rate"}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--svy-python", default=sys.executable, help="A Python that has svy. Default: this one.")
@format_option
def main(folder: Path, svy_python: str, output_format: str) -> None:
    """FOLDER is a survey of women aged 15-49 with given weights, such as the DHS Program's model survey."""
    theirs = pd.read_csv(io.StringIO(run(svy_python, _SCRIPT, folder).output))
    with tempfile.TemporaryDirectory() as scratch:
        warehouse = Warehouse(Path(scratch) / "warehouse.duckdb")
        warehouse.load(folder)
        schedules = warehouse.fertility(province="All", by="type").figures
        ours = {
            "estimates": warehouse.estimates(province="All", by="type"),
            "fertility": schedules.assign(age_group=schedules["detail"].fillna("all").replace("", "all")),
        }
    table = pd.concat(
        theirs[theirs["indicator"] != _LACKS[command]]
        .merge(figures.query("sex == 'both'"), how="left", on=_KEYS, suffixes=("_svy", ""), validate="1:1")
        .assign(command=command)
        for command, figures in ours.items()
    ).sort_values(["command", *_KEYS])
    differences = {
        f"{name}_difference": (table[name] / table[f"{name}_svy"] - 1).abs() for name in ("estimate", "se")
    }
    shown = {name: each.map("{:.0e}".format) for name, each in differences.items()}
    print_frame(table[["command", *_KEYS, "estimate", "se"]].assign(**shown), output_format)
    print_notice(f"{len(table)} figures of pgedb, and their relative differences from svy's.", output_format)
    if not all((each <= TOLERANCE).all() for each in differences.values()):
        raise click.ClickException(f"The answers differ by more than {TOLERANCE}, relatively.")


if __name__ == "__main__":
    main()
