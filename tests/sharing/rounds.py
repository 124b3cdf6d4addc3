"""Rounds for the tests of sharing."""

from itertools import product

import numpy as np
import pandas as pd

from tests.warehouse.small_rounds import AGE_GROUPS, YEAR, areas, cards, people

SECRETS = {
    "name": "Zulekha Quraishi",
    "head_name": "Xerxes Wahab",
    "household": "HH-9931",
    "address": "Yew Lane",
    "birth_date": "1958-03-17",
    "mother_birth_date": "1931-11-29",
    "phone": "03009931177",
}
IDENTIFIERS = {"identifiers": {"phone": "code"}}
SCRIPT = "<script>document.title='broken'</script>"
FORMULA = "=1+1"
AREA_NAMES = {"1": "<script>", "2": FORMULA, "3": "রাজশাহী $x^$ & 'co'", "4": "</svg><img src=x>"}


def frames(tables):
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}


def named_round(year=YEAR, scale=1):
    provinces = {"1": SCRIPT, "2": SCRIPT, "3": FORMULA, "4": FORMULA}
    events = []
    for extra, code in enumerate(provinces):
        for sex in ("male", "female"):
            events += cards(code, "birth", scale * (12 + extra), 3, 2 + extra, year, sex=sex)
            for age in ("0", "40-44", "85+"):
                events += cards(code, "death", scale * 2, extra % 2, 1, year, sex=sex, age=age)
    events += cards("1", "death", lr=1, year=year, sex="female", **SECRETS)
    return {
        "areas": [
            row for code in provinces for row in areas(code, province=provinces[code], name=AREA_NAMES[code])
        ],
        "events": events,
        "population": people(*provinces, year=year),
    }


def sparse_round(seed):
    """Three provinces of unequal size, one of them all rural, with many counts on either side of five."""
    random = np.random.default_rng(seed)
    sizes = {"Large": 5.0, "Middle": 2.0, "Small": 0.25}
    tables = {"areas": [], "events": [], "population": []}

    def record(code, event, mean, **columns):
        found = random.poisson([mean, mean / 4, mean / 4])
        tables["events"] += cards(code, event, *found, **columns)

    for (province, size), number in product(sizes.items(), (1, 2)):
        code, kind = f"{province} {number}", "urban" if number == 2 and province != "Small" else "rural"
        tables["areas"] += areas(code, province=province, weight=round(random.uniform(5, 30), 1), type=kind)
        for sex in ("male", "female"):
            record(code, "stillbirth", size, sex=sex, age=None)
            for days, mean in ((2, 2), (14, 0.6), (200, 2)):
                record(code, "death", size * mean, sex=sex, age="0", age_days=days, cause="infection")
            for place, age in enumerate(AGE_GROUPS):
                mean = size * (0 if age == "0" else 4 if place in (1, 16, 17) else 1.5)
                record(code, "death", mean, sex=sex, age=age, residence="resident", cause="injury")
                counted = int(random.poisson(size * 12 * (20 - place)))
                tables["population"] += people(
                    code, each=counted, ages=[age], sexes=[sex], residence="resident"
                )
            for age, mean in zip(AGE_GROUPS[3:12], (0.2, 4, 9, 9, 6, 4, 2, 0.6, 0.1), strict=True):
                record(code, "birth", size * mean, sex=sex, mother_age=age, parity=5 if age >= "35" else 2)
    return tables


def assert_same_rows(found, expected, name="rows", zero=1e-15):
    """Equal to 1e-9, in any order and but for the times at which rows were written."""
    found, expected = (_sorted(frame) for frame in (found, expected))
    if found.shape == expected.shape and found.columns.equals(expected.columns):
        # pandas compares inexact columns cell by cell, slowly, so it gets only those that may differ.
        close = [column for column in found if _are_close(found[column], expected[column], zero)]
        found, expected = found.drop(columns=close), expected.drop(columns=close)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9, atol=zero, check_dtype=False, obj=name)


def _are_close(found, expected, zero):
    if not found.dtype == expected.dtype == float:
        return found.equals(expected)
    is_close = (found - expected).abs() <= (1e-9 * expected.abs()).clip(lower=zero)
    return ((is_close & (expected.abs() < float("inf"))) | (found.isna() & expected.isna())).all()


def _sorted(frame):
    frame = frame.drop(columns=["loaded_at", "saved_at", "made_at"], errors="ignore")
    exact = [name for name in frame if frame[name].dtype != float]
    rounded = frame.assign(**{name: frame[name].astype("float32") for name in frame if name not in exact})
    order = rounded.sort_values([*exact, *(name for name in frame if name not in exact)]).index
    return frame.loc[order].reset_index(drop=True)
