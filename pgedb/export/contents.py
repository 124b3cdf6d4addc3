"""Which tables an export has, in what order their rows come, and the two tables that describe it."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import pandas as pd

from pgedb.catalogue.descriptions import Sensitivity, sensitivity_of
from pgedb.db.quoting import identifier, literal
from pgedb.db.relations import Relation, comment_statements
from pgedb.db.views import view_definitions
from pgedb.services.publication.results import ANALYSED_FACTS, Results, is_bi
from pgedb.version import VERSION

ABOUT = "about_export"
DICTIONARY = "data_dictionary"

_RESULTS = [
    "estimates",
    "estimates_by",
    "pooled_estimates",
    "population_growth",
    "life_tables",
    "demographic_estimates",
    "stable_estimates",
    "dual_system",
    "match_summary",
    "check_findings",
    "raising_factors",
    "round_summary",
    "round_areas",
    "indicators",
]
_CARDS = [
    "event_cards",
    "matches",
    "card_status",
    "population_counts",
    "weighted_events",
    "weighted_population",
]
_NAMES = ["card_identities", "card_identifiers"]
# Any other table has counts by area, or sums over years, from which a suppressed figure could be worked out.
_SAFE_UNDER_SUPPRESSION = {
    *("estimates", "estimates_by", "life_tables", "demographic_estimates", "indicators"),
    *(
        "fact_counts",
        "fact_counts_by_type",
        "fact_rates",
        "fact_rates_by",
        "fact_life_tables",
        "fact_mortality",
    ),
    *("dim_age_group", "dim_category", "dim_indicator", "dim_province", "dim_series", "dim_sex", "dim_year"),
}
_SORT_KEYS = {
    **{name: name for name in ("sort_order", "year", "first_year", "last_year", "breakdown", "category")},
    "province": "province <> 'All', province",
    **{name: name for name in ("area", "area_key", "analysis", "parameters")},
    "series": "series = 'CD', series desc",
    **{name: name for name in ("basis", "indicator", "sex")},
    "age_group": r"age_group <> 'all', try_cast(regexp_extract(age_group, '^\d+') as integer)",
}
_DISCLOSES = {
    Sensitivity.RESULTS: "Results only: no cards, names or addresses.",
    Sensitivity.CARDS: "Results and single cards, without names or addresses. Treat it as confidential.",
    Sensitivity.NAMES: "Tables that can hold NAMES AND ADDRESSES. Treat it as confidential.",
}


def chosen_tables(*, bi_layer: bool, cards: bool, names: bool, suppressed: bool) -> list[str]:
    tables = [*_RESULTS, *(sorted(filter(is_bi, view_definitions())) if bi_layer else ANALYSED_FACTS)]
    tables += (_CARDS if cards or names else []) + (_NAMES if names else [])
    return [table for table in tables if not suppressed or table in _SAFE_UNDER_SUPPRESSION]


def ordered_rows(table: Relation) -> str:
    """A SELECT of the table's rows, in the same order on every run."""
    names = [column.name for column in table.columns]
    select = f"select * from {identifier(table.name)}"
    if table.name in (ABOUT, DICTIONARY):
        return f"{select} order by rowid"
    keys = [
        key
        for name, key in _SORT_KEYS.items()
        if name in names and sensitivity_of(table.name) < Sensitivity.NAMES
    ]
    return f"{select} order by {', '.join([*keys, *map(identifier, names)])}"


def described_tables(
    results: Results, tables: Sequence[str], sheets: Mapping[str, str], suppress_below: int | None
) -> list[Relation]:
    """Adds comments and the two tables that describe the export, and returns all that is to be written.

    `sheets` describes those of a workbook that are no table of data.
    """
    copy = results.copy
    copy.connection.execute(f"create table {ABOUT} (item text, value text)")
    copy.connection.execute(
        f"create table {DICTIONARY} (table_name text, column_name text, data_type text, description text)"
    )
    for statement in list(comment_statements(copy.fetch, on_postgresql=False, kept=results.kept)):
        copy.connection.execute(statement)
    for name, table in results.tables().items():
        if name in results.remarks:
            remarked = f"{table.comment} {results.remarks[name]}"
            copy.connection.execute(f"comment on table {name} is {literal(remarked)}")
    held = results.tables()
    written = [held[name] for name in (ABOUT, *tables, DICTIONARY)]
    about = [*_about(results, tables, suppress_below).items(), *sheets.items()]
    results.append(ABOUT, pd.DataFrame(about, columns=["item", "value"]))
    entries = [
        (table.name, *entry) for table in written for entry in [(None, None, table.comment), *table.columns]
    ]
    entries += [(sheet, None, None, description) for sheet, description in sheets.items()]
    results.append(DICTIONARY, pd.DataFrame(entries, columns=[name for name, *_ in held[DICTIONARY].columns]))
    return written


def _about(results: Results, tables: Sequence[str], suppress_below: int | None) -> dict[str, str]:
    about = {
        "Written by": f"pgedb {VERSION}",
        "Written at": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "Rounds": ", ".join(map(str, results.copy.stored_years())),
    }
    if simulated := ", ".join(map(str, results.copy.simulated_years())):
        about["Simulated"] = f"The figures for {simulated} come from SIMULATED cards of no real population."
    about |= {
        "Holds": _DISCLOSES[max(map(sensitivity_of, tables))],
        "Series": "LR is the register, CS the survey, and CD the dual-system estimate from both.",
        "Totals": "Province All, sex both and age group all are totals of other rows. "
        "Do not add them to those, nor one breakdown to another.",
        "Empty figures": "An empty figure is not zero. Its note gives the reason.",
    }
    if suppress_below:
        about["Suppression"] = (
            f"Figures that rest on fewer than {suppress_below} events are empty, and so are figures "
            f"that would reveal them: {results.suppressed_figures:,} in all. "
            "Tables by area, pooled years and breakdowns other than by type of area are left out."
        )
    return about | {"Tables": ", ".join(tables), "Columns": f"Each is described in {DICTIONARY}."}
