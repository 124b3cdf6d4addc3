"""How often a wrong figure has no note, and a sound one has: python -m benchmarks.damage

Rounds are loaded as the years of a warehouse, so the notes are those that users read.
"""

import re
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.timing import progress
from pgedb import Warehouse
from pgedb.cli.options import format_option
from pgedb.cli.output import print_frame, print_notice
from pgedb.db.views import compose
from pgedb.simulation import Design, Scenario, pge_design, regular_design, simulate

Tables = dict[str, pd.DataFrame]

HEADLINES = (
    *("births", "deaths", "population", "crude_birth_rate", "crude_death_rate"),
    *("infant_mortality_rate", "general_fertility_rate", "total_fertility_rate"),
)
YEAR = 1901
_FIGURE = ["province", "series", "indicator"]
_SYSTEMS = {
    "LR cards": ["LR"],
    "CS cards": ["CS"],
    "cards": ["LR", "CS"],
    "people": [],
    "all rows": ["LR", "CS"],
}
_AGE_RANGES = [(0, 0), (0, 4), (0, 14), (15, 49), (20, 29), (50, 120), (60, 120)]
# The simulator's last ages are no codes for unknown.
_MAPPING = {"codes": {"age": {str(age): str(age) for age in range(95, 100)}}}
_PARTS = ("all", "an area", "a month", "months", "a sex", "ages", "an event type")


def designs() -> dict[str, Design]:
    pge = pge_design()
    return {
        "10 areas": regular_design(10, 900, provinces=2),
        "24 large areas": regular_design(24, 5000, provinces=3),
        "PGE": Design(pge.strata, pge.areas.drop(columns=["population_before_extension", "extended_on"])),
        "8 dual areas of 60": regular_design(60, 1500, provinces=2, dual_areas=8),
        "every area": regular_design(30, 2000, provinces=2, every_area=True),
        "200 areas": regular_design(200, 600, provinces=4),
        "small provinces": regular_design(36, 200, provinces=12),
        "one province": regular_design(6, 3000),
    }


def damaged(sound: Tables, rng: np.random.Generator) -> Iterator[tuple[str, Tables]]:
    """The round as deliveries go wrong, each way once, with a description."""
    areas, events = sound["areas"], sound["events"]
    for action, what, part, widely in product(("drop", "double"), _SYSTEMS, _PARTS, (True, False)):
        of_people = what in ("people", "all rows")
        if (of_people and ("month" in part or "event" in part)) or (widely and part == "an area"):
            continue
        if not widely and part != "an area" and areas["province"].nunique() == 1:
            continue
        if widely and action == "drop" and part == "all" and len(_SYSTEMS[what]) == 2:
            continue  # A load refuses a round without cards.
        area = areas.iloc[rng.integers(len(areas))]
        cards, people, label = _rows_of(sound, part, area, rng)
        if not widely:
            local = areas["area"][areas["province"] == area["province"]]
            cards, people = (
                cards & events["area"].isin(local),
                people & sound["population"]["area"].isin(local),
            )
        chosen = {"events": cards & events["system"].isin(_SYSTEMS[what]), "population": people & of_people}
        change = _without if action == "drop" else _with_copies
        place = "the round" if widely else area["province"]
        yield (
            f"{action} {what}: {label} in {place}",
            sound | {name: change(sound[name], rows) for name, rows in chosen.items()},
        )

    area = areas[areas["systems"] == "LR+CS"].sample(random_state=rng).iloc[0]
    in_area = events["area"] == area["area"]
    for label, rows in {
        "the round": events["area"].notna(),
        "a province": events["area"].isin(areas["area"][areas["province"] == area["province"]]),
        "an area": in_area,
        "an area's deaths": in_area & (events["event"] == "death"),
        "half a year": _months(events) > 6,
    }.items():
        yield f"lose the links: {label}", sound | {"events": events.assign(match=events["match"].mask(rows))}

    for name in ("events", "population"):
        weights = np.where(sound[name]["area"] == area["area"], 1000, 1)
        yield (
            f"scale an area's row weights: {name}",
            sound | {name: sound[name].assign(sample_weight=weights)},
        )
    scale = np.where(areas["area"] == area["area"], 1000, 1)
    weights = Design(sound["strata"], areas).people_represented() / areas["population"]
    yield "scale an area's weight: up", sound | {"areas": areas.assign(weight=weights * scale)}
    yield "scale an area's weight: down", sound | {"areas": areas.assign(weight=weights / scale)}
    yield "scale every weight: up", sound | {"areas": areas.assign(weight=weights * 1000)}
    strata = sound["strata"]
    if len(strata) > 1:
        scale = np.where(np.arange(len(strata)) == rng.integers(len(strata)), 1000, 1)
        scaled = strata.assign(population=strata["population"] * scale)
        yield "scale a stratum's population: up", sound | {"strata": scaled}


def _rows_of(
    tables: Tables, part: str, area: "pd.Series[str]", rng: np.random.Generator
) -> tuple["pd.Series[bool]", "pd.Series[bool]", str]:
    """The cards and the people of a part that is drawn at random, and its name."""
    cards, people = tables["events"], tables["population"]
    if part in ("a month", "months"):
        length = 1 if part == "a month" else rng.integers(2, 7)
        first = rng.integers(1, 14 - length)
        last = first + length - 1
        return _months(cards).between(first, last), people["area"].isna(), f"months {first}-{last}"
    if part == "ages":
        first, last = _AGE_RANGES[rng.integers(len(_AGE_RANGES))]
        ages = [cards["age"].fillna(cards["mother_age"]), people["age"]]
        of_cards, of_people = (age.astype(float).between(first, last) for age in ages)
        return of_cards, of_people, f"ages {first}-{last}"
    if part == "an event type":
        event = rng.choice(["birth", "death"])
        return cards["event"] == event, people["area"].isna(), f"{event}s"
    if part == "all":
        return cards["area"].notna(), people["area"].notna(), part
    column, value = ("area", area["area"]) if part == "an area" else ("sex", rng.choice(["male", "female"]))
    return cards[column] == value, people[column] == value, f"{column} {value}"


def _months(cards: pd.DataFrame) -> "pd.Series[int]":
    return cards["date"].astype(str).str[5:7].astype(int)


def _without(table: pd.DataFrame, rows: "pd.Series[bool]") -> pd.DataFrame:
    return table[~rows]


def _with_copies(table: pd.DataFrame, rows: "pd.Series[bool]") -> pd.DataFrame:
    """Copied cards have new numbers, as a load refuses the same number twice."""
    copies = table[rows].assign(
        **{name: table[name][rows] + "b" for name in ("card", "match") if name in table}
    )
    return pd.concat([table, copies], ignore_index=True)


def load_as_years(warehouse: Warehouse, rounds: list[Tables]) -> list[int]:
    """Loads rounds of `YEAR` in as few loads as their designs allow. Returns the year of each."""
    # Leap years are skipped, so that all have the same days.
    years = [YEAR + 4 * (number // 3) + number % 3 for number in range(len(rounds))]
    loads: dict[tuple[int, int], list[Tables]] = {}
    for year, tables in zip(years, rounds, strict=True):
        moved = {name: table.assign(year=year) for name, table in tables.items() if "year" in table}
        events = tables["events"]
        moved["events"] = events.assign(
            date=str(year) + events["date"].astype(str).str[4:], match=events["match"] + f"-{year}"
        )
        loads.setdefault((id(tables["strata"]), id(tables["areas"])), []).append(tables | moved)
    for same_design in loads.values():
        joined = {name: pd.concat([tables[name] for tables in same_design]) for name in same_design[0]}
        design = {name: same_design[0][name] for name in ("strata", "areas")}
        warehouse.load(joined | design, mapping=_MAPPING)
    return years


def wrong_figures(warehouse: Warehouse, sound: Tables, damages: dict[str, Tables]) -> pd.DataFrame:
    """A row for each headline figure that a damage moves by over 10% and 3 of its sound standard errors.

    It is `told` if it is withheld, or if its note gives a cause that `pgedb check` gives too.
    """
    first, *years = load_as_years(warehouse, [sound, *damages.values()])
    headlines = compose("estimates", indicator=HEADLINES, sex=["both"])
    figures = warehouse.query(f"select * from ({headlines}) as figures where basis = 'de facto'")
    causes = _causes(warehouse)
    before = figures.loc[figures["year"] == first, [*_FIGURE, "estimate", "se"]]
    after = figures.merge(before, on=_FIGURE, suffixes=("", "_sound"))
    shift = (after["estimate"] - after["estimate_sound"]).abs()
    is_moved = shift > np.maximum(0.1 * after["estimate_sound"], 3 * after["se_sound"])
    wrong = after[is_moved | (after["estimate"].isna() & after["estimate_sound"].notna())]
    is_noted = [
        any(cause in str(note) for cause in causes.get(year, ()))
        for year, note in zip(wrong["year"], wrong["note"], strict=True)
    ]
    return wrong.assign(
        damage=wrong["year"].map(dict(zip(years, damages, strict=True))),
        told=wrong["estimate"].isna() | np.array(is_noted, dtype=bool),
    )


def _causes(warehouse: Warehouse) -> dict[int, set[str]]:
    causes: dict[int, set[str]] = {}
    for year, message in warehouse.check()[["year", "message"]].to_numpy():
        causes.setdefault(year, set()).add(re.split(r" \(|[:.] ", message)[0])
    return causes


def sound_scenario(rng: np.random.Generator) -> Scenario:
    """Any population from aged to young, with fieldwork from poor to good."""
    birth_rate = rng.uniform(12, 48)
    return Scenario(
        birth_rate=birth_rate,
        death_rate=rng.uniform(5, 6 + birth_rate / 3),
        area_variation=rng.uniform(0.05, 0.3),
        lr_completeness=rng.uniform(0.5, 0.95),
        cs_completeness=rng.uniform(0.6, 0.95),
        dependence=rng.choice([1, 1, 2]),
        gap_share=rng.choice([0, 0, 0.05]),
        age_heaping=rng.choice([0, 0.3]),
        unknown_age_share=rng.choice([0, 0.03]),
        date_error_days=rng.choice([0, 20]),
        visitor_share=rng.choice([0, 0.03]),
    )


def false_alarms(warehouse: Warehouse, design: Design, rounds: int, rng: np.random.Generator) -> pd.DataFrame:
    """The findings of faults that reach the figures of so many sound rounds."""
    scenarios = {YEAR + number: sound_scenario(rng) for number in range(rounds)}
    simulation = simulate(design, scenarios, seed=int(rng.integers(1 << 30)), fresh_areas=True)
    warehouse.load(simulation.tables, mapping=_MAPPING)
    findings = warehouse.query(compose("figure_findings"))
    # A gap that cannot be raised is true of the round, and no alarm.
    return findings[findings["effect"].notna() & (findings["check_name"] != "gap_without_cards")]


@click.command()
@click.option("--design", "names", type=click.Choice(list(designs())), multiple=True, help="Default: all.")
@click.option("--rounds", type=click.IntRange(1, 290), default=25, show_default=True, help="Sound, a design.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True)
@format_option
def main(names: tuple[str, ...], rounds: int, seed: int, output_format: str) -> None:
    """Damages a round of each design in every way, and simulates sound rounds of it."""
    rows = []
    for number, (name, design) in enumerate(designs().items()):
        if names and name not in names:
            continue
        rng = np.random.default_rng([seed, number])
        sound = simulate(design, {YEAR: Scenario(birth_rate=35, death_rate=12)}, seed=seed).tables
        damages = dict(damaged(sound, rng))
        with tempfile.TemporaryDirectory() as folder:
            wrong = wrong_figures(Warehouse(Path(folder) / "damaged.duckdb"), sound, damages)
            alarms = false_alarms(Warehouse(Path(folder) / "sound.duckdb"), design, rounds, rng)
        untold = wrong[~wrong["told"]]
        for damage, figures in untold.groupby("damage"):
            progress(f"{name}: {damage}: no word on {', '.join(figures[_FIGURE].iloc[0])} of {len(figures)}")
        for alarm in alarms.itertuples():
            progress(f"{name}: false alarm in {alarm.year}: {alarm.note}")
        counts = [frame["damage"].nunique() for frame in (wrong, untold)]
        rows.append([name, len(damages), *counts, len(wrong), len(untold), rounds, alarms["year"].nunique()])
    columns = ["design", "damages", "harmful", "missed", "wrong_figures", "untold", "sound_rounds", "noted"]
    print_frame(pd.DataFrame(rows, columns=columns), output_format)
    print_notice(
        "Simulated rounds. A damage is missed if any figure that it made wrong has no note.", output_format
    )


if __name__ == "__main__":
    main()
