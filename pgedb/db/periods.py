"""Runs the views' chain for chosen years and spans of years, reading no other round."""

from collections.abc import Iterable

from pgedb.db.choices import Period, require_rounds
from pgedb.db.reading import Reader


def period_steps(reader: Reader, periods: Iterable[Period]) -> dict[str, str]:
    """Replacements for `compose` that confine a chain to these periods."""
    spans = sorted({(int(first), int(last)) for first, last in periods})
    stored = reader.stored_years()
    require_rounds((year for span in spans for year in span), stored)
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
