"""Gives each year its design, and each area code in the input its place in that design."""

from collections import defaultdict
from dataclasses import dataclass, field

from pgedb.db.statements import Statements
from pgedb.loaders.codes import Codes, loose
from pgedb.loaders.design import ASSUMED_PROVINCE, Design, assumed_design, given_design
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.stored import Stored, StoredArea, StoredRound
from pgedb.loaders.years import DATED_TABLES, listed

_SQL = Statements(__file__)


@dataclass
class Designs:
    """Each year takes the design of a stored round, its donor, or else the new design."""

    new: Design | None = None
    donors: dict[int, StoredRound] = field(default_factory=dict)


def place_areas(stage: Stage, stored: Stored, years: list[int]) -> Designs:
    """Creates `year_designs` and `area_places`."""
    used: dict[str, list[tuple[int, str]]] = {
        table: stage.run(_SQL["codes_used"].format(table=table)) for table in DATED_TABLES
    }
    designs = _choose_designs(stage, stored, years, used)
    ids = {year: designs.donors[year].design_id if year in designs.donors else None for year in years}
    stage.create_table("year_designs", "year int, design_id int", ids.items())

    places = []
    for design_id in dict.fromkeys(ids.values()):
        of_design = [year for year in years if ids[year] == design_id]
        codes = {table: {code for year, code in pairs if year in of_design} for table, pairs in used.items()}
        if design_id is not None:
            source = f"the design of {designs.donors[of_design[0]].year}, which the round takes"
            found = _find(stage, stored.areas(design_id), codes, of_design, source)
        elif designs.new is not None:
            found = _find(stage, _as_stored(designs.new), codes, of_design, "`areas`")
            _restore_zeros(designs.new, codes, found)
        else:
            continue
        places += [(design_id, code, area.area_id, *area[2:]) for code, area in found.items()]
    columns = (
        "systems systems_word, extended_on date, weight double, stratum_id int, people_per_person double"
    )
    stage.create_table("places", f"design_id int, area text, area_id int, {columns}", places)
    stage.run(_SQL["area_places"])
    return designs


def _as_stored(design: Design) -> list[StoredArea]:
    """A new design's areas, with negative ids until they are written."""
    strata = {
        place: (number, stratum.population) for number, (place, stratum) in enumerate(design.strata.items())
    }
    areas = []
    for number, area in enumerate(design.areas, 1):
        stratum_id, people = strata.get((area.province, area.stratum), (0, None))
        share = people / area.population if people and area.population else None
        areas.append(
            StoredArea(-number, area.area, area.systems, area.extended_on, area.weight, stratum_id, share)
        )
    return areas


def _choose_designs(
    stage: Stage, stored: Stored, years: list[int], used: dict[str, list[tuple[int, str]]]
) -> Designs:
    if "areas" in stage.unreadable:
        return Designs()
    if stage.run("from staged_areas limit 1"):
        return Designs(given_design(stage))
    if stage.run("from staged_strata limit 1"):
        stage.note(
            "error", "There are `strata` but no `areas`. Give both, or neither to keep an earlier design."
        )
        return Designs()
    for number, part in enumerate(stage.parts):
        # A template's sheet may be left empty, but an empty file is more likely an export that failed.
        if part.table.name == "areas" and part.sheet.name is None:
            stage.flag(
                "error", "The table has no rows. Fill it, or remove it to go without a design.", number
            )
            return Designs()

    designs = Designs(donors={year: donor for year in years if (donor := stored.design_donor(year))})
    for year, donor in designs.donors.items():
        stage.note("warning", f"No design was given, so {year} takes the design of {donor.year}.")
    if bare := [year for year in years if year not in designs.donors]:
        designs.new = assumed_design(stage, _areas_named(stage, bare, used))
        stage.note(
            "warning",
            f"No design was given for {listed(bare)}, so every area has weight 1 and both systems, in one "
            f"province, {ASSUMED_PROVINCE}. Totals are those of the sample.",
        )
    return designs


def _areas_named(stage: Stage, years: list[int], used: dict[str, list[tuple[int, str]]]) -> list[str]:
    with_cards = sorted({code for year, code in used["events"] if year in years})
    known = Codes(with_cards)
    eventless = sorted({code for year, code in used["population"] if year in years and not known.find(code)})
    if eventless:
        stage.note(
            "warning", f"Areas with people but no cards were taken as sampled: {', '.join(eventless[:10])}."
        )
    if alike := [codes for codes in known.alike.values() if len(codes) > 1]:
        stage.note("warning", f"The areas {' and '.join(alike[0])} look alike, but were kept apart.")
    return with_cards + eventless


def _find(
    stage: Stage, areas: list[StoredArea], used: dict[str, set[str]], years: list[int], source: str
) -> dict[str, StoredArea]:
    by_code = {area.area: area for area in areas}
    codes = Codes(by_code)
    found: dict[str, StoredArea] = {}
    for table, given in used.items():
        outcomes: dict[str, list[tuple[str, str | None]]] = defaultdict(list)
        for code in given:
            fitting = codes.find(code, stage.other_codes.get(("area", code)))
            if len(fitting) == 1:
                found[code] = by_code[fitting[0]]
                if fitting != [code]:
                    outcomes["respelt"].append((code, f"read as {fitting[0]}"))
            else:
                outcomes["ambiguous" if fitting else "unknown"].append((code, " or ".join(fitting) or None))
        for outcome, flagged in outcomes.items():
            _flag_codes(stage, table, years, outcome, flagged, source)
    return found


def _flag_codes(
    stage: Stage, table: str, years: list[int], outcome: str, codes: list[tuple[str, str | None]], source: str
) -> None:
    stage.create_table("flagged", "area text, detail text", codes)
    rows = f"from staged_{table} join flagged using (area) where year in ({listed(years)})"
    if outcome == "respelt":
        query = f"select part, min(row), sum(tally), area, detail {rows} group by all"
        stage.flag_rows("warning", f"The area is spelt otherwise in {source}.", "area", query)
        return
    cause = f"Unknown area: it is not in {source}."
    if outcome == "ambiguous":
        cause = "The code fits more than one area. Restore its leading zeros, or its letter case."
    stage.flag_rows("error", cause, "area", f"select part, row, tally, area, detail {rows}")


def _restore_zeros(design: Design, used: dict[str, set[str]], found: dict[str, StoredArea]) -> None:
    """If `areas` has lost the leading zeros that another table kept, gives its codes the zeros back."""
    for codes in used.values():
        numeric = {code for code in codes if code in found and code.isdigit()}
        if len({len(code) for code in numeric}) != 1 or len({found[code] for code in numeric}) < len(numeric):
            continue
        if any(len(code) > len(found[code].area) and loose(code) == found[code].area for code in numeric):
            width, taken = len(next(iter(numeric))), {area.area for area in design.areas}
            for area in design.areas:
                if (
                    area.area.isdigit()
                    and area.area == loose(area.area)
                    and area.area.zfill(width) not in taken
                ):
                    area.area = area.area.zfill(width)
            return
