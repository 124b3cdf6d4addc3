"""Checks a sample design, and stages it as `new_strata` and `new_areas`."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

from pgedb.db.statements import Statements
from pgedb.loaders.codes import Codes, usual_spellings
from pgedb.loaders.problems import Severity
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.text import key

ASSUMED_PROVINCE = "Sample"
_SQL = Statements(__file__)
_RESERVED = "`All` stands for the whole country in the figures, so no province can have that name."


@dataclass
class _Row:
    part: int
    row: int
    flawed: bool
    province: str
    stratum: str
    population: float | None = None


@dataclass
class Stratum(_Row):
    domain: str | None = None
    clusters: int | None = None


@dataclass
class Area(_Row):
    area: str = ""
    systems: str | None = None
    weight: float | None = None
    population_before_extension: float | None = None
    extended_on: date | None = None
    extended_on_year: int | None = None


@dataclass
class Design:
    assumed: bool
    areas: list[Area]
    strata: dict[tuple[str, str], Stratum] = field(default_factory=dict)

    def stage(self, stage: Stage) -> None:
        """Numbers the provinces, domains, strata and areas. Their other columns are staged already."""
        provinces: dict[str, int] = {}
        domains: dict[tuple[str, str], int] = {}
        strata, numbers = [], {}
        for number, (place, each) in enumerate(self.strata.items(), 1):
            numbers[place], domain = number, each.domain or each.stratum
            province_number = provinces.setdefault(each.province, len(provinces) + 1)
            domain_number = domains.setdefault((each.province, domain), len(domains) + 1)
            strata.append((each.part, each.row, number, *place, province_number, domain, domain_number))
        columns = "province text, stratum text, province_number int, domain text, domain_number int"
        stage.create_table("new_strata", f"part int, row bigint, number int, {columns}", strata)
        areas = [
            (area.part, area.row, number, area.area, numbers[area.province, area.stratum])
            for number, area in enumerate(self.areas, 1)
        ]
        stage.create_table(
            "new_areas", "part int, row bigint, number int, area text, stratum_number int", areas
        )


def assumed_design(stage: Stage, codes: Iterable[str]) -> Design:
    """The design of an input that has none: every area has both systems and weight 1."""
    stage.create_table("assumed_areas", "row bigint, area text", enumerate(codes))
    stage.run(_SQL["assume_areas"], ASSUMED_PROVINCE)
    return replace(given_design(stage), assumed=True)


def given_design(stage: Stage) -> Design:
    return _Checker(stage).check()


class _Checker:
    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.design = Design(False, [])
        self.strata = [Stratum(*row) for row in self._rows("strata", Stratum)]
        self.areas = [Area(*row) for row in self._rows("areas", Area)]

    def check(self) -> Design:
        self._unify_spellings()
        self._take_strata()
        self._take_areas()
        if "strata" not in self.stage.unreadable:
            members = self._place_areas()
            for place, stratum in self.design.strata.items():
                self._check_stratum(stratum, members[place])
            self._check_domains()
        return self.design

    def _rows(self, table: str, kind: type[_Row]) -> list[tuple[Any, ...]]:
        names = ", ".join(f'"{each.name}"' for each in fields(kind))
        return self.stage.run(f"select {names} from staged_{table} order by part, row")

    def _flag(self, severity: Severity, cause: str, of: _Row, column: str, detail: str | None = None) -> None:
        value = getattr(of, column)
        text = f"{value:.12g}" if isinstance(value, float) else value
        self.stage.flag(severity, cause, of.part, of.row, column, text, detail)

    def _unify_spellings(self) -> None:
        for rows, names in (
            (self.strata, ("province", "domain")),
            (self.areas, ("province", "stratum")),
        ):
            for name in names:
                usual = usual_spellings(filter(None, (getattr(row, name) for row in rows)))
                for row in rows:
                    setattr(row, name, usual.get(getattr(row, name)))

    def _take_strata(self) -> None:
        if not self.strata:
            firsts = {(area.province, area.stratum): area for area in reversed(self.areas)}
            ordered = sorted(firsts.values(), key=lambda area: (area.part, area.row))
            self.strata = [Stratum(a.part, a.row, a.flawed, a.province, a.stratum) for a in ordered]
        for stratum in self.strata:
            if stratum.province is None or stratum.stratum is None:
                continue
            if key(stratum.province) == "all":
                self._flag("error", _RESERVED, stratum, "province")
            first = self.design.strata.setdefault((stratum.province, stratum.stratum), stratum)
            if first is not stratum:
                self._flag(
                    "error", "The stratum is repeated.", stratum, "stratum", f"first in row {first.row}"
                )

    def _take_areas(self) -> None:
        firsts: dict[str, Area] = {}
        for area in self.areas:
            if area.area is None:
                continue
            first = firsts.setdefault(area.area, area)
            if first is not area:
                cause = "The area is repeated: each needs a code of its own, across provinces too."
                self._flag("error", cause, area, "area", f"first in row {first.row}")
            elif not area.flawed:
                self._check_area(area)
        self.design.areas = list(firsts.values())

    def _check_area(self, area: Area) -> None:
        before = area.population_before_extension
        if area.population is None and area.weight is None:
            self._flag("error", "The area needs a population or a weight.", area, "population")
        elif area.extended_on_year and not area.extended_on:
            self._flag("error", "An extension needs its month, not only its year.", area, "extended_on")
        elif (before or area.extended_on) and not (before and area.extended_on and area.population):
            cause = "An extension needs population, population_before_extension and extended_on."
            self._flag("error", cause, area, "extended_on" if before else "population_before_extension")
        elif before and area.population and before > area.population:
            cause = "The area cannot have been larger before its extension."
            self._flag(
                "error", cause, area, "population_before_extension", f"it has {area.population:.12g} now"
            )

    def _place_areas(self) -> dict[tuple[str, str], list[Area]]:
        within = defaultdict(list)
        for province, stratum in self.design.strata:
            within[province].append(stratum)
        provinces, strata = Codes(within), {province: Codes(codes) for province, codes in within.items()}
        members, other = defaultdict(list), self.stage.other_codes.get
        for area in self.design.areas:
            if area.province is None or area.stratum is None:
                continue
            if len(found := provinces.find(area.province, other(("province", area.province)))) != 1:
                self._flag("error", "Unknown province: it is not in `strata`.", area, "province")
            elif len(codes := strata[found[0]].find(area.stratum, other(("stratum", area.stratum)))) != 1:
                self._flag("error", "Unknown stratum: it is not in `strata`.", area, "stratum", area.province)
            else:
                area.province, area.stratum = found[0], codes[0]
                members[area.province, area.stratum].append(area)
        return members

    def _check_stratum(self, stratum: Stratum, areas: list[Area]) -> None:
        unweighted = [area for area in areas if area.weight is None and area.population]
        sampled = sum(area.population or 0 for area in unweighted)
        if stratum.flawed:
            return
        if not areas:
            cause = "The stratum has no sample area, so its province has no estimates."
            self._flag("warning", cause, stratum, "stratum", stratum.province)
        elif unweighted and stratum.population is None:
            cause = "The stratum needs its population, in `strata`, as its areas have no weight."
            self._flag("error", cause, stratum, "stratum", stratum.province)
        elif stratum.population and sampled > stratum.population * (1 + 1e-9):
            cause = "The stratum has fewer people than its sample areas. Is its population in thousands?"
            is_absurd = any((area.population or 0) > stratum.population for area in unweighted)
            self._flag(
                "error" if is_absurd else "warning", cause, stratum, "population", f"they have {sampled:.12g}"
            )
        if stratum.clusters and stratum.clusters < len(areas):
            cause = "The stratum's frame has fewer areas than its sample."
            self._flag("error", cause, stratum, "clusters", f"the sample has {len(areas)}")

    def _check_domains(self) -> None:
        """A stratum with no domain is its own, and must not fall into one that shares its code."""
        named = Counter((each.province, each.domain) for each in self.design.strata.values())
        for each in self.design.strata.values():
            if each.domain is None and named[each.province, each.stratum]:
                cause = "The domain is empty, so the stratum joins the domain that has its code."
                self._flag("warning", cause, each, "stratum", each.province)
