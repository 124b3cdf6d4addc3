"""Simulates rounds on a design, and writes them to a folder with their true figures."""

import json
import os
from pathlib import Path
from typing import Any

import pandas as pd

from pgedb.db.choices import Years, year_set
from pgedb.loaders.readers.table import TextTable
from pgedb.services.table_folders import refuse_to_overwrite, write_folder
from pgedb.simulation import (
    Design,
    Scenario,
    Simulation,
    SimulationError,
    pge_design,
    regular_design,
    simulate,
)

_FIELDWORK_FILES = ("events", "population", "survey_gaps", "raising_factors")
# A table that a new simulation lacks must not be left over from an old one.
SIMULATED_FILES = (
    "strata",
    "areas",
    *_FIELDWORK_FILES,
    "rounds",
    "truth/figures",
    "truth/figures_by",
    "truth/matches",
)
_REQUIRED = {
    "strata": ["province", "stratum"],
    "areas": ["area", "province", "stratum", "systems", "population"],
}
_DESIGN_SETTINGS = ("areas", "people_per_area", "provinces", "dual_areas", "every_area")
_MAPPING_MARK = "# The mapping of simulated rounds, written by pgedb simulate.\n"
_NUMBERS = ["population", "weight", "population_before_extension"]


class _DesignTable(TextTable):
    error_type = SimulationError


def simulate_rounds(
    folder: str | os.PathLike[str],
    years: Years = 2020,
    *,
    design: str | os.PathLike[str] | None = None,
    seed: int = 1,
    fresh_areas: bool = False,
    one_row_a_person: bool = False,
    identities: bool = False,
    unlinked: bool = False,
    replace: bool = False,
    details: bool = True,
    **settings: Any,
) -> Simulation:
    """Writes simulated rounds that are ready to load, with their true figures in the subfolder `truth`.

    Args:
        folder: Where the tables go. Real data is never replaced.
        years: A year, a span such as "2020-22", or a list. Each gets a round.
        design: "pge", or a folder that `sample` wrote. By default, a regular design.
        seed: Fixes every draw.
        fresh_areas: Make each year a new survey, not a return to the same areas.
        one_row_a_person: List people, in place of counts by sex and age.
        identities: Give cards names, households and addresses.
        unlinked: Leave the cards unmatched, for `match` to link.
        replace: Overwrite the tables that the folder already has.
        details: Add stillbirths, ages in days, causes, districts and education, with a mapping that keeps it.
        **settings: The fields of `pgedb.simulation.Scenario`, and the arguments of a regular design:
            `areas` (200), `people_per_area` (900), `provinces`, `dual_areas` and `every_area`.

    Returns:
        The design, the tables and the truth.

    Example:
        >>> Warehouse.simulate("simulated", "2020-21", areas=40, lr_completeness=0.6)
    """
    folder = Path(folder)
    size = {name: settings.pop(name) for name in _DESIGN_SETTINGS if name in settings}
    if design and size:
        raise SimulationError(
            f"--design has its own areas: leave out --{next(iter(size)).replace('_', '-')}."
        )
    if not replace:
        refuse_to_overwrite(folder, SIMULATED_FILES)
    if design is None:
        chosen = regular_design(**{"areas": 200, **size})
    elif design == "pge":
        chosen = pge_design()
    else:
        chosen = Design(_design_table(Path(design), "strata"), _design_table(Path(design), "areas"))
    scenarios = dict.fromkeys(sorted(year_set(years)), Scenario(**settings))
    simulation = simulate(
        chosen,
        scenarios,
        seed=seed,
        fresh_areas=fresh_areas,
        linked=not unlinked,
        identities=identities,
        details=details,
    )
    _write_simulation(simulation, folder, one_row_a_person)
    return simulation


def _refuse_to_replace_real_data(folder: Path) -> None:
    held = [name for name in _FIELDWORK_FILES if (folder / f"{name}.csv").exists()]
    path = folder / "rounds.csv"
    rounds = TextTable.from_source(path, ["simulated"]).cells if held and path.exists() else pd.DataFrame()
    if held and not (len(rounds) and "simulated" in rounds and rounds["simulated"].eq("yes").all()):
        raise SimulationError(
            f"{folder / held[0]}.csv is not marked as simulated, and a simulation never replaces real data. "
            "Use another folder."
        )


def _write_simulation(simulation: Simulation, folder: Path, one_row_a_person: bool) -> None:
    """Writes the input tables. The subfolder `truth` gets the true figures, and any unlinked pairs."""
    _refuse_to_replace_real_data(folder)
    truth = {"figures": simulation.truth.assign(simulated="yes")}
    if not simulation.truth_by.empty:
        truth["figures_by"] = simulation.truth_by.assign(simulated="yes")
    if "match" not in simulation.tables["events"]:
        truth["matches"] = simulation.true_matches
    _write_mapping(simulation.mapping, folder / "mapping.toml")
    for name in SIMULATED_FILES:
        (folder / f"{name}.csv").unlink(missing_ok=True)
    # `rounds` first: cards must never lie in the folder without the mark that they are simulated.
    tables = {"rounds": simulation.tables["rounds"], **simulation.tables}
    write_folder(tables, folder, one_row_a_person=one_row_a_person)
    write_folder(truth, folder / "truth")


def _write_mapping(mapping: dict[str, list[str]], path: Path) -> None:
    """Replaces or removes the mapping of an earlier simulation, and never the user's own."""
    if path.exists() and _MAPPING_MARK.strip().encode() not in path.read_bytes():
        if mapping:
            raise SimulationError(
                f"{path} is not a simulation's, and is never replaced. Use another folder, or --no-details."
            )
    elif mapping:
        path.parent.mkdir(parents=True, exist_ok=True)
        settings = "".join(f"{name} = {json.dumps(columns)}\n" for name, columns in mapping.items())
        path.write_text(_MAPPING_MARK + settings, encoding="utf-8")
    else:
        path.unlink(missing_ok=True)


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
