"""The change in figures between two rounds, with a standard error that allows for shared areas."""

import pandas as pd

from pgedb.catalogue import SIMULATED_NOTE
from pgedb.catalogue.indicators import indicators
from pgedb.db.choices import Ages, Choice, one_year, resolve_choice, values_of_choice
from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.errors import QueryError
from pgedb.services.demography.mortality_indicators import MORTALITY_INDICATORS, read_mortality_figures
from pgedb.services.demography.totals import Selection
from pgedb.services.derived import FIGURE_KEYS, derived_errors
from pgedb.services.estimates import estimates_query

# The space keeps it apart from any kept column.
_ROW = "figure row"
_NO_CATEGORY = "Round {} has no such category."


def compare(
    warehouse: Database,
    first_year: int | str,
    last_year: int | str,
    *,
    province: Choice = None,
    series: Choice = None,
    basis: Choice = None,
    indicator: Choice = None,
    sex: Choice = None,
    age_group: Choice = None,
    by: Choice = None,
    ages: Ages = None,
) -> pd.DataFrame:
    """Gives the change in each figure that two rounds both have.

    An area with the same code and province in both is one unit, so what stays the same in it cancels. The
    standard error can then be far below that of two independent estimates.

    Args:
        first_year: The round to compare with.
        last_year: The round whose change from it is wanted.
        province, series, basis, indicator, sex, age_group, by, ages: Choose the figures, as in `estimates`.
            An `indicator` can also be one of the four that `mortality` gives.

    Returns:
        One row a figure: first_estimate, last_estimate, and the change from one to the other, with its se,
        df and 95% interval. A category that only one round has is listed with no change.

    Example:
        >>> warehouse.compare(1962, 1963, series="CD", indicator="crude_birth_rate")
    """
    first, last = one_year(first_year), one_year(last_year)
    if first == last:
        raise QueryError("Name two different rounds to compare.")
    selection = Selection(None, province, series, basis, by, ages)
    with warehouse.reader() as reader:
        return changes_in(reader, first, last, selection, indicator, sex, age_group)


def changes_in(
    reader: Reader,
    first_year: int,
    last_year: int,
    selection: Selection,
    indicator: Choice,
    sex: Choice,
    age_group: Choice,
) -> pd.DataFrame:
    """As `compare`, for callers that hold a reader."""
    years = {"first": first_year, "last": last_year}
    selection = selection._replace(years={first_year, last_year})
    labels = ["province", *selection.columns, *FIGURE_KEYS]
    found, slopes = _figures(reader, selection, indicator, sex, age_group)
    own = ["estimate", "note", "simulated", _ROW]
    first, last = (
        found.loc[found["year"] == year, [*labels, "unit", *own]].rename(
            columns={name: f"{end}_{name}" for name in own}
        )
        for end, year in years.items()
    )
    pairs = pd.concat(
        [
            first.merge(last, on=[*labels, "unit"]),
            _without_partner(first, last, selection.columns).assign(last_note=_NO_CATEGORY.format(last_year)),
            _without_partner(last, first, selection.columns).assign(
                first_note=_NO_CATEGORY.format(first_year)
            ),
        ],
        ignore_index=True,
    )
    before, after = (pairs[f"{end}_estimate"].astype(float) for end in years)
    # Equal figures differ by rounding error, as their sums are taken in no fixed order.
    pairs["change"] = (after - before).mask((after - before).abs() <= 1e-12 * before.abs(), 0.0)
    # The same figure has one name in every province, so that the SQL takes the provinces together.
    names = pairs.groupby(labels[1:], sort=False).ngroup()
    quantities = pairs[["province"]].assign(
        first_year=min(years.values()), last_year=max(years.values()), name=names
    )
    derivatives = pd.concat(
        quantities.assign(figure_first_year=years[end], figure_last_year=years[end])
        .set_index(pairs[f"{end}_{_ROW}"])
        .join(slopes.assign(derivative=sign * slopes["derivative"]), how="inner")
        for end, sign in (("first", -1.0), ("last", 1.0))
    ).reset_index(drop=True)
    quantities = quantities.assign(estimate=pairs["change"], interval_scale="linear")
    errors = derived_errors(
        reader, quantities, derivatives, selection.columns, selection.ages, ends_only=True
    )
    changes = pairs[[*labels, "unit", "first_estimate", "last_estimate", "change"]].join(
        errors[["se", "df", "ci_low", "ci_high"]]
    )
    # The SQL withholds a change that the two rounds cannot support together, as for All if a province is new.
    changes.loc[errors["estimate"].isna(), "change"] = None
    changes.insert(0, "first_year", years["first"])
    changes.insert(1, "last_year", years["last"])
    notes = zip(pairs["first_note"], pairs["last_note"], errors["note"], strict=True)
    changes["note"] = [_joined(each) for each in notes]
    return changes.assign(simulated=pairs["first_simulated"].eq(True) | pairs["last_simulated"].eq(True))


def _without_partner(own: pd.DataFrame, other: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The figures of categories that the other round lacks. It may have another name for them."""
    if not columns:
        return own.iloc[:0]
    own_places, other_places = (
        pd.MultiIndex.from_frame(rows[["province", *columns]]) for rows in (own, other)
    )
    return own[~own_places.isin(other_places)]


def _figures(
    reader: Reader, selection: Selection, indicator: Choice, sex: Choice, age_group: Choice
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rounds' figures, each with a `_ROW`; and by that, their derivatives by rows of `estimates`."""
    wanted = resolve_choice("indicator", indicator, sorted({*indicators(), *MORTALITY_INDICATORS}))
    direct = [name for name in wanted if name not in MORTALITY_INDICATORS]
    figures, slopes = [], []
    if len(direct) < len(wanted):
        derived = read_mortality_figures(reader, selection, sex)
        found = pd.DataFrame(derived.records).rename(columns={"last_year": "year"})
        # `detail` is the first age of a life expectancy that is not at birth.
        found["age_group"] = [detail or "all" for detail in found["detail"].fillna("")]
        groups = values_of_choice(age_group) or found["age_group"]
        figures.append(found[found["indicator"].isin(wanted) & found["age_group"].isin(groups)])
        slopes.append(derived.derivatives())
    if direct or not wanted:
        source, query, parameters = estimates_query(
            reader, indicator=direct, sex=sex, age_group=age_group, **selection._asdict()
        )
        # Negative numbers, which those above cannot have.
        figures.append(source.frame(query, parameters).rename(index=lambda row: -1 - row))
        slopes.append(figures[-1].assign(derivative=1.0))
    columns = [*selection.columns, *FIGURE_KEYS, "derivative"]
    return pd.concat(figures).reset_index(names=_ROW), pd.concat(slopes).reindex(columns=columns)


def _joined(notes: tuple[object, ...]) -> str | None:
    """Each sentence once, with the one about simulation last."""
    sentences = [
        f"{part.rstrip('.')}." for note in notes if isinstance(note, str) for part in note.split(". ")
    ]
    return " ".join(sorted(dict.fromkeys(sentences), key=SIMULATED_NOTE.__eq__)) or None
