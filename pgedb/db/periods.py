"""Runs the views' chain for chosen years and spans of years, reading no other round."""

from collections.abc import Iterable

from pgedb.db.reading import Reader
from pgedb.errors import QueryError

Period = tuple[int, int]


def period_steps(reader: Reader, periods: Iterable[Period]) -> dict[str, str]:
    """Replacements for `compose` that confine a chain to these periods."""
    spans = sorted({(int(first), int(last)) for first, last in periods})
    stored = [row[0] for row in reader.rows("select year from rounds order by year").rows]
    missing = sorted({year for span in spans for year in span} - set(stored))
    if missing:
        held = ", ".join(map(str, stored)) or "none"
        raise QueryError(f"The warehouse has no round for {missing[0]}. Its rounds: {held}.")
    members = [(first, last, year) for first, last in spans for year in stored if first <= year <= last]
    years = ", ".join(map(str, sorted({year for _, _, year in members})))
    schema = '"' + reader.rows("select current_schema()").rows[0][0].replace('"', '""') + '"'
    steps = {
        table: f"select * from {schema}.{table} where year in ({years})"
        for table in ("rounds", "population_counts")
    }
    # The table itself stays whole, as a card's match may lie in another year.
    steps["paired_cards"] = f"select * from original_paired_cards where year in ({years})"
    if any(first < last for first, last in spans):
        listed = ", ".join(map(str, members))
        steps["periods"] = f"select * from (values {listed}) as listed (first_year, last_year, year)"
    return steps
