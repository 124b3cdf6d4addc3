"""Brings the tables that agencies publish to the plain form: one row an age, one column a measure.

- The Human Mortality Database (HMD) names place and measure in a title, and may give each sex a column.
- The UN's World Population Prospects (WPP) has every place and year in one file, under its own headings.
- The WHO's life tables have one row for each measure, and may give each sex and year a column.
"""

import html
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from pgedb.loaders.readers.found_table import FoundTable
from pgedb.loaders.readers.sheet import Row
from pgedb.loaders.text import clean, heading
from pgedb.services.demography.column_names import LABELS, NAMES, find_column, sex_named

_HMD_MEASURES = {"death rates": "mx", "deaths": "deaths", "exposure to risk": "population"}
_HMD_MEASURES |= {"population size": "population", "life tables": ""}
_HMD_TITLE = re.compile(
    rf"(.+?),? ({'|'.join(_HMD_MEASURES)})\b(?: \(.*?\)| \d+x\d+)?,? ?(females|males|total)?", re.IGNORECASE
)
# For each plain column, the headings that an agency's files give it, the best first.
_WPP = {
    "location": "location region_subregion_country_or_area",
    "year": "time year",
    "series": "variant",
    "age": "age_grp_start age_grp age_x",
    "span": "age_grp_span",
    "asfr_per_1000": "asfr",
}
_WHO = {
    "measure": "indicator gho_display measure indicator_code gho_code gho",
    "location": "location country_display country spatial_dim",
    "year": "year period year_display time_dim",
    "sex": "sex sex_display dim1",
    "age": "age_group agegroup_display agegroup age dim2",
    "value": "fact_value_numeric numeric_value numeric value",
}
# The WHO begins a measure's name with its symbol. Of its codes, the last two digits are given.
_WHO_SYMBOLS = {"mx": "nmx mx 29", "qx": "nqx qx 30", "lx": "lx 31", "nlx": "nlx 33", "ex": "ex 35"}
_WHO_MEASURE = re.compile(r"(n?[mqdl]x|[te]x)\b|life_0+(29|3[0-5])$", re.IGNORECASE)
_YEAR = re.compile(r"(1[6-9]|2[01])\d\d")

HEADINGS = [*" ".join([*_WPP.values(), *_WHO.values()]).split(), "female", "male", "total", "both_sexes"]


def recognise(found: FoundTable, top: Sequence[Row]) -> str | None:
    """`HMD`, `WPP` or `WHO`, by the header and the `top` rows. Gives the columns their plain names."""
    names = set(map(_letters, found.columns.values()))
    if _hmd_title(found):
        return "HMD"
    if names & {"agegrpstart", "agegrp", "agex"} and names & {"time", "regionsubregioncountryorarea"}:
        roles = {place: name for place, name in found.columns.items() if _has_role(name)}
        found.columns = roles | _renamed(found.columns, _WPP)
        return "WPP"
    renamed = _renamed(found.columns, _WHO)
    measure = next((place for place, name in renamed.items() if name == "measure"), None)
    if measure is not None and any(_WHO_MEASURE.match(clean(cells[measure])) for _, cells in top):
        found.columns = _who_value_columns(found) | renamed
        return "WHO"
    return None


def made_plain(agency: str, found: FoundTable, cells: pd.DataFrame) -> pd.DataFrame:
    if title := _hmd_title(found):
        cells = cells.assign(location=title[1], **({"sex": title[3]} if title[3] else {}))
        return sexes_in_rows(cells, _HMD_MEASURES[title[2].lower()] or "mx", totals=True)
    if agency == "WHO":
        return _measures_in_columns(sexes_in_rows(cells, "value", totals=True))
    if "span" in cells:
        cells = cells.assign(age=list(map(_age_group, cells["age"].fillna(""), cells.pop("span").fillna(""))))
    # Some regions are listed twice, under two codes.
    return sexes_in_rows(cells, "count", totals=True).drop_duplicates()


def sexes_in_rows(cells: pd.DataFrame, measure: str, *, totals: bool) -> pd.DataFrame:
    """Stacks columns such as `male`, `pop_female` or `value_male_2019`. A bare sex holds the `measure`.

    With `totals`, a column for both sexes is kept too.
    """
    groups: dict[tuple[str | None, str | None], dict[str, str]] = {}
    for name in cells.columns:
        rest, sex, year = _parts(name)
        if (sex and "sex" not in cells and (totals or sex != "both")) or (year and rest == "value"):
            groups.setdefault((sex, year), {})[name] = rest or measure
    if not (groups if totals else {"male", "female"} <= {sex for sex, _ in groups}):
        return cells
    kept = [
        name
        for name in cells.columns
        if name in (*LABELS, "measure") or _has_role(name, ("age", "growth_rate"))
    ]
    return pd.concat(
        cells[[*kept, *names]]
        .rename(columns=names)
        .assign(**{k: v for k, v in (("year", year), ("sex", sex)) if v})
        for (sex, year), names in groups.items()
    )


def _hmd_title(found: FoundTable) -> re.Match[str] | None:
    above = found.header.above
    has_columns = {"year", "age"} <= set(found.columns.values())
    return _HMD_TITLE.match(" ".join(filter(None, above[0]))) if above and has_columns else None


def _renamed(columns: Mapping[int, str], headings: Mapping[str, str]) -> dict[int, str]:
    """The position of the best column for each plain name."""
    places = {_letters(name): place for place, name in columns.items()}
    best = {
        plain: [places[name] for name in map(_letters, (*own.split(), plain)) if name in places]
        for plain, own in headings.items()
    }
    return {found[0]: plain for plain, found in best.items() if found}


def _letters(name: str) -> str:
    """`AgeGrp` and `AGEGRP` alike."""
    return name.replace("_", "")


def _has_role(name: str, roles: Sequence[str] = ()) -> bool:
    if roles:
        return any(find_column([name], role) for role in roles)
    is_spare_age = bool(find_column([name], "age"))
    return not is_spare_age and (name == "sex" or bool(_parts(name)[1]) or _has_role(name, list(NAMES)))


def _parts(name: str) -> tuple[str, str | None, str | None]:
    """A heading's measure, sex and year. Only a whole heading may be a letter or a code for a sex."""
    words = re.sub(r"^(pop|deaths?)(?=male|female|total)", r"\1_", name.replace("both_sexes", "both")).split(
        "_"
    )
    sexes = [word for word in words if sex_named(word) and (len(words) == 1 or len(word) > 3)]
    years = [word for word in words if _YEAR.fullmatch(word)]
    rest = "_".join(word for word in words if word not in (*sexes, *years))
    return rest, sex_named(sexes[0]) if sexes else None, years[0] if years else None


def _who_value_columns(found: FoundTable) -> dict[int, str]:
    """Columns headed by a sex, a year, or one over the other. A merged heading covers those to its right."""
    over = [*(found.header.above[-1] if found.header.above else []), *[""] * len(found.header.names)]
    over = [text or next(filter(None, reversed(over[:place])), "") for place, text in enumerate(over)]
    named = {}
    for place, name in found.columns.items():
        if any(_parts(name)[1:]) and not _parts(name)[0]:
            rest, *labels = _parts(heading(over[place]))
            named[place] = "_".join(["value", name, *([] if rest else filter(None, labels))])
    return named


def _measures_in_columns(cells: pd.DataFrame) -> pd.DataFrame:
    """Each row keeps the number of its first measure's row in the file."""
    if not {"age", "value"} <= set(cells):
        return cells
    symbols = cells["measure"].fillna("").map(_who_measure)
    cells = cells.assign(age=cells["age"].map(_who_age, na_action="ignore"), measure=symbols)[symbols != ""]
    keys = [name for name in cells if name in (*LABELS, "age")]
    cells = cells.reset_index(names="row").drop_duplicates([*keys, "measure", "value"])
    # Two values for one measure stay two rows, which are refused as a repeated age.
    cells["copy"] = cells.groupby([*keys, "measure"], dropna=False).cumcount()
    values = {name: cells["value"].where(cells["measure"] == name) for name in cells["measure"].unique()}
    wide = (
        cells[[*keys, "copy", "row"]]
        .assign(**values)
        .groupby([*keys, "copy"], dropna=False, sort=False)
        .first()
    )
    return wide.reset_index().drop(columns="copy").set_index("row")


def _who_measure(text: str) -> str:
    if not (found := _WHO_MEASURE.match(text)):
        return ""
    symbol = "nlx" if found[1] == "Lx" else (found[1] or found[2]).lower()
    return next((plain for plain, symbols in _WHO_SYMBOLS.items() if symbol in symbols.split()), "")


def _who_age(text: str) -> str:
    """From `&lt;1 year`, or from codes such as `AGELT1` and `AGEGROUP_YEARS85PLUS`."""
    return re.sub(r"^(AGEGROUP_)?(AGE|YEARS)", "", html.unescape(text)).replace("00-01", "0")


def _age_group(start: str, span: str) -> str:
    """WPP gives an open group the span -1."""
    if span == "-1":
        return start.rstrip("+") + "+"
    is_closed_group = start.isdigit() and span.isdigit() and span != "1"
    return f"{start}-{int(start) + int(span) - 1}" if is_closed_group else start
