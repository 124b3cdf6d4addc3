"""Rounds small enough to work by hand."""

import copy
import math

import pandas as pd
import pytest

from pgedb import Warehouse

YEAR = 2020
AGE_GROUPS = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
PEOPLE_IN_AN_AREA = 2 * len(AGE_GROUPS) * 25


def areas(*codes, stratum="1", province="North", systems="LR+CS", weight=10, **columns):
    return [
        {"area": code, "province": province, "stratum": stratum, "systems": systems, "weight": weight}
        | columns
        for code in codes
    ]


def cards(area, event, both=0, lr=0, cs=0, year=YEAR, **columns):
    """Tabulated cards: `both` matched pairs, `lr` register-only and `cs` survey-only events."""
    details = {"mother_age": "27"} if event == "birth" else {"age": "62"}
    return [
        {"system": system, "event": event, "area": area, "year": year, "count": count} | details | columns
        for system, count in (("both", both), ("LR", lr), ("CS", cs))
        if count
    ]


def people(*codes, each=25, ages=AGE_GROUPS, sexes=("male", "female"), year=YEAR, **columns):
    return [
        {"year": year, "area": code, "sex": sex, "age": age, "count": each} | columns
        for code in codes
        for sex in sexes
        for age in ages
    ]


def warehouse_of(folder, **tables):
    warehouse = Warehouse(folder / "small.duckdb")
    add(warehouse, **tables)
    return warehouse


def add(warehouse, **tables):
    warehouse.load({name: pd.DataFrame(rows) for name, rows in tables.items()})


class Figures:
    """A view of estimates, read once, and checked for what no figure may ever be."""

    def __init__(self, warehouse, view="estimates"):
        # In SQL, since a frame cannot tell NaN from NULL.
        tests = (f"not isfinite({name})" for name in ("estimate", "se", "cv", "ci_low", "ci_high"))
        self.frame = warehouse.query(f"select *, ({' or '.join(tests)}) is true as is_no_number from {view}")
        assert not self.frame.pop("is_no_number").any()
        unexplained = self.frame[self.frame["se"].isna() & self.frame["note"].isna()]
        assert unexplained.empty, unexplained

    def of(self, year):
        chosen = copy.copy(self)
        chosen.frame = self.frame[self.frame["year"] == year]
        return chosen

    def find(self, indicator, series="CD", **keys):
        keys = {"province": "All", "sex": "both", "basis": "de facto"} | keys
        found = self.frame[(self.frame["indicator"] == indicator) & (self.frame["series"] == series)]
        for column, value in keys.items():
            found = found[found[column] == value]
        return found

    def one(self, indicator, series="CD", **keys):
        (row,) = self.find(indicator, series, **keys).itertuples()
        return row

    def indicators(self):
        return set(self.frame["indicator"])


class Series:
    """A round for each test, all in one warehouse, as `estimates` takes no longer for twenty than for one."""

    def __init__(self):
        self._loads, self._year = {}, 1900

    def round(self, **tables):
        """Decorates a test, whose argument `year` is then the year of this round."""
        self._year += 2
        design = {name: tables.pop(name) for name in ("areas", "strata") if name in tables}
        load = self._loads.setdefault(repr([design, sorted(tables)]), design)
        for name, rows in tables.items():
            load.setdefault(name, []).extend(row | {"year": self._year} for row in rows)
        return pytest.mark.parametrize("year", [self._year])

    def loaded(self, folder):
        warehouse = Warehouse(folder / "series.duckdb")
        for tables in self._loads.values():
            add(warehouse, **tables)
        return warehouse


def is_null(value):
    return value is None or value is pd.NA or math.isnan(value)
