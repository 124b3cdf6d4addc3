"""Reads a design to simulate on, and writes simulated rounds with their truth."""

from pathlib import Path

import pandas as pd

from pgedb.loaders.readers.table import TextTable
from pgedb.services.table_folders import write_folder
from pgedb.simulation import Design, Simulation, SimulationError

_FIELDWORK_FILES = ("events", "population", "survey_gaps", "raising_factors")
# A table that a new simulation lacks must not be left over from an old one.
SIMULATED_FILES = ("strata", "areas", *_FIELDWORK_FILES, "rounds", "truth/figures", "truth/matches")
_REQUIRED = {
    "strata": ["province", "stratum"],
    "areas": ["area", "province", "stratum", "systems", "population"],
}
_NUMBERS = ["population", "weight", "population_before_extension"]


class _DesignTable(TextTable):
    error_type = SimulationError


def read_design(folder: Path) -> Design:
    """From strata.csv and areas.csv, as `pgedb sample` writes them."""
    return Design(_design_table(folder, "strata"), _design_table(folder, "areas"))


def _refuse_to_replace_real_data(folder: Path) -> None:
    held = [name for name in _FIELDWORK_FILES if (folder / f"{name}.csv").exists()]
    path = folder / "rounds.csv"
    rounds = TextTable.from_source(path, ["simulated"]).cells if held and path.exists() else pd.DataFrame()
    if held and not (len(rounds) and "simulated" in rounds and rounds["simulated"].eq("yes").all()):
        raise SimulationError(
            f"{folder / held[0]}.csv is not marked as simulated, and a simulation never replaces real data. "
            "Use another folder."
        )


def write_simulation(simulation: Simulation, folder: Path, *, one_row_a_person: bool = False) -> None:
    """The input tables, and in the subfolder `truth` the true figures and, for unlinked cards, pairs."""
    _refuse_to_replace_real_data(folder)
    truth = {"figures": simulation.truth.assign(simulated="yes")}
    if "match" not in simulation.tables["events"]:
        truth["matches"] = simulation.true_matches
    for name in SIMULATED_FILES:
        (folder / f"{name}.csv").unlink(missing_ok=True)
    # `rounds` first: cards must never lie in the folder without the mark that they are simulated.
    write_folder(
        {"rounds": simulation.tables["rounds"], **simulation.tables},
        folder,
        one_row_a_person=one_row_a_person,
    )
    write_folder(truth, folder / "truth")


def _design_table(folder: Path, name: str) -> pd.DataFrame:
    path = folder / f"{name}.csv"
    if not path.is_file():
        raise SimulationError(
            f"There is no {path}. A design is 'pge', or a folder with strata.csv and areas.csv."
        )
    table = _DesignTable.from_source(path, _REQUIRED[name])
    cells = table.cells
    for column in _REQUIRED[name]:
        table.require(column, "for a simulation")
        table.refuse_any(cells[column].isna(), column, "is empty")
    for column in cells.columns.intersection(_NUMBERS):
        numbers = pd.to_numeric(cells[column], errors="coerce")
        is_faulty = cells[column].notna() & ~numbers.between(0, 1e12, "right")
        table.refuse_any(is_faulty, column, "is not a plain positive number")
        cells[column] = numbers
    if "extended_on" in cells:
        dates = pd.to_datetime(cells["extended_on"], format="%Y-%m-%d", errors="coerce")
        is_faulty = cells["extended_on"].notna() & dates.isna()
        table.refuse_any(is_faulty, "extended_on", "is not a date such as 1962-07-01")
    return cells
