"""Loads tables that are already in the interface's own form."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from pgedb.db.bulk import insert_frame
from pgedb.db.location import Location
from pgedb.db.writing import new_revision, transaction
from pgedb.errors import PgedbError

TABLES = ("strata", "areas", "events", "population", "survey_gaps", "rounds", "raising_factors")


class LoadError(PgedbError):
    """The input was refused, and the warehouse is unchanged."""


@dataclass
class LoadReport:
    years: list[int]
    warnings: list[Any] = field(default_factory=list)


def load(
    location: Location,
    source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
    *,
    replace: bool = False,
    dry_run: bool = False,
    label: str | None = None,
) -> LoadReport:
    if isinstance(source, Mapping):
        tables = {name: _as_text(frame) for name, frame in source.items()}
    else:
        paths = {name: Path(source) / f"{name}.csv" for name in TABLES}
        tables = {name: pd.read_csv(path, dtype=str) for name, path in paths.items() if path.exists()}
    if "events" not in tables:
        raise LoadError("There is no table `events`.")
    events = tables["events"]
    dates = pd.to_datetime(_column(events, "date"))
    events["year"] = pd.to_numeric(_column(events, "year")).fillna(dates.dt.year).astype(int)
    events["date"] = dates
    years = sorted(int(year) for year in events["year"].unique())
    if dry_run:
        return LoadReport(years)
    with transaction(location, create=True) as connection:
        writer = _Writer(connection, tables, years)
        writer.make_room(replace)
        writer.provenance(label or ("DataFrames" if isinstance(source, Mapping) else str(source)))
        writer.design()
        writer.rounds()
        writer.cards()
        writer.counts()
    return LoadReport(years)


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.convert_dtypes().astype("str").replace("", None).reset_index(drop=True)


def _column(frame: pd.DataFrame, name: str) -> Any:
    return frame[name] if name in frame else pd.Series(None, index=frame.index, dtype="str")


def _ages(column: Any, prefix: str = "age") -> dict[str, Any]:
    parts = column.str.extract(r"(\d+)(?:-(\d+)|(\+))?")
    first, last = pd.to_numeric(parts[0]), pd.to_numeric(parts[1])
    return {f"{prefix}_from": first, f"{prefix}_to": last.fillna(first).where(parts[2].isna())}


class _Writer:
    def __init__(self, connection: Any, tables: dict[str, pd.DataFrame], years: list[int]) -> None:
        self.connection, self.tables, self.years = connection, tables, years

    def sql(self, query: str) -> Any:
        return self.connection.exec_driver_sql(query)

    def keys(self, table: str, key: str, count: int) -> range:
        first = self.sql(f"select coalesce(max({key}), 0) + 1 from {table}").scalar()
        return range(first, first + count)

    def insert(self, table: str, **columns: Any) -> None:
        insert_frame(self.connection, table, pd.DataFrame(columns))

    def make_room(self, replace: bool) -> None:
        years = f"({', '.join(map(str, self.years))})"
        if self.sql(f"select year from rounds where year in {years}").first() and not replace:
            raise LoadError(f"The warehouse already holds a round of {years}. Use --replace.")
        self.sql(f"delete from card_links where lr_year in {years} or cs_year in {years}")
        cards = f"select card_id from event_cards where year in {years}"
        self.sql(f"delete from card_identities where card_id in ({cards})")
        for table in ("event_cards", "population_counts", "survey_gaps", "given_raising_factors", "rounds"):
            self.sql(f"delete from {table} where year in {years}")

    def provenance(self, source: str) -> None:
        self.load_id = self.keys("loads", "load_id", 1)[0]
        now = datetime.now(UTC).replace(tzinfo=None)
        self.insert("loads", load_id=[self.load_id], source=source, loaded_at=now)
        frames = self.tables.values()
        self.insert(
            "load_files",
            file_id=self.keys("load_files", "file_id", len(frames)),
            load_id=self.load_id,
            input_table=list(self.tables),
            file=list(self.tables),
            sha256=[hashlib.sha256(frame.to_csv().encode()).hexdigest() for frame in frames],
            row_count=[len(frame) for frame in frames],
        )

    def design(self) -> None:
        areas = self.tables.get("areas")
        self.design_id = self.keys("designs", "design_id", 1)[0]
        self.insert("designs", design_id=[self.design_id], load_id=self.load_id, assumed=areas is None)
        if areas is None:
            areas = self.tables["events"][["area"]].drop_duplicates()
            areas = areas.assign(province="Sample", stratum="1", systems="LR+CS", weight="1")
        strata = self.tables.get("strata", areas[["province", "stratum"]].drop_duplicates()).copy()
        strata["domain"] = _column(strata, "domain").fillna(strata["stratum"])
        parent = {"design_id": self.design_id}
        for table, key, names in (
            ("provinces", "province_id", ["province"]),
            ("domains", "domain_id", ["province", "domain"]),
        ):
            group = strata.groupby(names, sort=False).ngroup()
            strata[key] = group + self.keys(table, key, 1)[0]
            rows = strata.drop_duplicates(key)
            above = parent if table == "provinces" else {"province_id": rows["province_id"]}
            self.insert(table, **{key: rows[key], names[-1]: rows[names[-1]]}, **above)
        strata["stratum_id"] = self.keys("strata", "stratum_id", len(strata))
        self.insert(
            "strata",
            **{name: strata[name] for name in ("stratum_id", "domain_id", "stratum")},
            name=_column(strata, "name"),
            **{name: _column(strata, name).astype(float) for name in ("population", "clusters")},
        )
        areas = areas.merge(strata[["province", "stratum", "stratum_id"]])
        areas["area_id"] = self.keys("sample_areas", "area_id", len(areas))
        sizes = ("population", "weight", "population_before_extension")
        self.insert(
            "sample_areas",
            **{n: _column(areas, n) for n in ("area_id", "stratum_id", "area", "name", "type", "systems")},
            **{name: _column(areas, name).astype(float) for name in sizes},
            extended_on=pd.to_datetime(_column(areas, "extended_on")),
        )
        self.area_ids = areas.set_index("area")["area_id"]

    def rounds(self) -> None:
        given = self.tables.get("rounds", pd.DataFrame({"year": []})).astype({"year": int})
        rounds = pd.DataFrame({"year": self.years}).merge(given, how="left")
        events = self.tables["events"]
        linked = events["year"][_column(events, "match").notna() | (events["system"] == "both")]
        yes = ["yes", "True", "true"]
        self.insert(
            "rounds",
            year=rounds["year"],
            design_id=self.design_id,
            load_id=self.load_id,
            false_nonmatch_share=_column(rounds, "false_nonmatch_share").astype(float).fillna(0),
            gap_match_share=_column(rounds, "gap_match_share").astype(float).fillna(0.75),
            estimator=_column(rounds, "estimator").fillna("chandra-deming"),
            simulated=_column(rounds, "simulated").isin(yes),
            matched=_column(rounds, "matched").isin(yes) | rounds["year"].isin(linked),
            revision=new_revision(),
        )

    def cards(self) -> None:
        events = self.tables["events"]
        rows = events.index.astype(str).to_series(index=events.index)
        both = events["system"] == "both"
        events["match"] = _column(events, "match").where(~both, "row " + rows)
        events["card"] = _column(events, "card").fillna("row " + rows)
        halves = [events[both].assign(system=system) for system in ("LR", "CS")]
        cards = pd.concat([events[~both], *halves], ignore_index=True)
        cards["card_id"] = self.keys("event_cards", "card_id", len(cards))
        plain = ("card_id", "year", "system", "card", "event", "sex", "residence")
        self.insert(
            "event_cards",
            **{name: _column(cards, name) for name in plain},
            area_id=cards["area"].map(self.area_ids),
            event_date=cards["date"],
            date_precision=cards["date"].notna().map({True: "day", False: None}),
            **_ages(_column(cards, "age")),
            **_ages(_column(cards, "mother_age"), "mother_age"),
            parity=_column(cards, "parity").astype(float),
            count=_column(cards, "count").astype(float).fillna(1),
            in_scope=True,
        )
        named = pd.DataFrame({n: _column(cards, n) for n in ("name", "head_name", "household", "address")})
        identities = named.assign(card_id=cards["card_id"])[named.notna().any(axis=1)]
        insert_frame(self.connection, "card_identities", identities)
        lr, cs = (cards[(cards["system"] == system) & cards["match"].notna()] for system in ("LR", "CS"))
        pairs = lr.merge(cs, on=["match", "year"])
        self.insert(
            "card_links",
            lr_card_id=pairs["card_id_x"],
            cs_card_id=pairs["card_id_y"],
            lr_year=pairs["year"],
            cs_year=pairs["year"],
            status="matched",
            source="loaded",
        )

    def counts(self) -> None:
        def place(frame: pd.DataFrame) -> dict[str, Any]:
            return {"year": frame["year"].astype(int), "area_id": frame["area"].map(self.area_ids)}

        if (people := self.tables.get("population")) is not None:
            self.insert(
                "population_counts",
                count_id=self.keys("population_counts", "count_id", len(people)),
                **place(people),
                **_ages(_column(people, "age")),
                **{name: _column(people, name) for name in ("sex", "residence")},
                count=_column(people, "count").astype(float).fillna(1),
            )
        if (gaps := self.tables.get("survey_gaps")) is not None:
            self.insert("survey_gaps", **place(gaps), event=gaps["event"], count=gaps["count"].astype(float))
        if (factors := self.tables.get("raising_factors")) is not None:
            self.insert(
                "given_raising_factors",
                **place(factors),
                **{name: factors[name] for name in ("deck", "event")},
                **{n: _column(factors, n).astype(float) for n in ("factor", "factor_before_extension")},
            )
