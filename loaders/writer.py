"""Writes a staged input that has passed validation, in one transaction."""

from collections.abc import Iterable
from contextlib import nullcontext
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, insert, select

from pgedb.catalogue.inputs import columns_stored_in
from pgedb.db.bulk import insert_selected
from pgedb.db.execution import fetcher, on_postgresql
from pgedb.db.location import Location
from pgedb.db.quoting import identifier, literal
from pgedb.db.references import highest_key_query
from pgedb.db.renewal import put_off_checks
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.db.writing import transaction
from pgedb.loaders.carried_review import CarriedReview
from pgedb.loaders.placing import Designs
from pgedb.loaders.problems import LoadError
from pgedb.loaders.readers.sheet import file_checksum
from pgedb.loaders.removal import delete_rounds, delete_unused_designs, years_held
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.stored import Stored, StoredRound, stored_in
from pgedb.models import Base, Breakdown, Design, Load, LoadFile

_SQL = Statements(__file__)
# In the order of writing.
_DESIGN_TABLES = ["provinces", "domains", "strata", "sample_areas"]
_ROUND_TABLES = [
    "rounds", "event_cards", "card_identities", "card_identifiers", "card_links", "round_lists", "list_links",
    "population_counts", "survey_gaps", "given_raising_factors", "kept_values", "kept_columns",
]  # fmt: skip
# Each table whose rows are numbered by a key of its own, such as `card_id`, with that key.
_KEYS = {
    table.name: key.name
    for table in Base.metadata.sorted_tables
    for key in table.primary_key
    if key.name.endswith("_id") and not key.foreign_keys
}


def write(
    target: Location | Connection,
    stage: Stage,
    designs: Designs,
    replacing: dict[int, StoredRound | None],
    label: str,
    mapping: Path | None,
    breakdowns: Iterable[str],
) -> None:
    """`target` is a warehouse, or a transaction begun on one.

    `replacing` has each year to write, with the round that stood there when the input was checked.
    """
    stage.progress("Preparing the warehouse")
    writing = transaction(target, create=True) if isinstance(target, Location) else nullcontext(target)
    with writing as connection:
        stored = Stored(fetcher(connection))
        relied_on = replacing | {donor.year: donor for donor in designs.donors.values()}
        if changed := [year for year, then in relied_on.items() if stored.rounds.get(year) != then]:
            raise LoadError(f"Another program changed {changed[0]} during this load. Run the command again.")
        ids = _last_ids(stored.fetch)
        _stage_kept_columns(stage, stored, designs, replacing)

        rounds_replaced = [year for year, then in replacing.items() if then]
        review = _carried_review(stage, stored.fetch, rounds_replaced, ids) if rounds_replaced else None
        # Rows whose round another client deleted must not join the new one.
        if replaced := replacing.keys() & years_held(connection):
            stage.progress("Removing the rounds that are replaced")
            delete_rounds(connection, replaced)
        put_off_checks(connection)
        _record_provenance(connection, stage, ids, label, mapping)
        if designs.new is not None:
            design = {"design_id": ids["design_id"] + 1, "load_id": ids["load_id"] + 1}
            connection.execute(insert(Design).values(**design, assumed=designs.new.assumed))
            designs.new.stage(stage)
        tables = _ROUND_TABLES if designs.new is None else _DESIGN_TABLES + _ROUND_TABLES
        rows = {table: _rows_of(table, ids) for table in tables}
        insert_selected(
            connection, rows, stage.database, stage.scratch, lambda table: stage.progress(f"Writing {table}")
        )
        if review:
            review.restore(connection)
        _add_breakdowns(connection, stage, breakdowns)
        delete_unused_designs(connection)
        stage.progress("Computing and storing the figures" if on_postgresql(connection) else "Saving")


def rehearse_replacing(location: Location, stage: Stage, years: list[int]) -> None:
    """For a dry run: warns of what would become of the reviewed decisions."""
    with stored_in(location) as stored:
        _carried_review(stage, stored.fetch, years, _last_ids(stored.fetch))


def _last_ids(fetch: Fetch) -> dict[str, int]:
    """The highest keys in use. Taken before any deletion, so that no new row has an old one's key."""
    highest = ", ".join(highest_key_query(table, key) for table, key in _KEYS.items())
    return dict(zip(_KEYS.values(), fetch(f"select {highest}")[0], strict=True))


def _carried_review(stage: Stage, stored: Fetch, years: list[int], ids: dict[str, int]) -> CarriedReview:
    """The review sees the rows to be written under the names of their tables."""
    tables = ("event_cards", "card_identities", "card_identifiers", "card_links", "list_links")
    as_tables = ", ".join(f"{table} as ({_rows_of(table, ids)})" for table in tables)
    as_tables += f", sample_areas as ({_SQL['areas_of_cards'].format(**ids)})"
    review = CarriedReview(stored, lambda query: stage.run(f"with {as_tables} {query}"), years)
    for warning in review.warnings:
        stage.note("warning", warning)
    return review


def _stage_kept_columns(stage: Stage, stored: Stored, designs: Designs, years: Iterable[int]) -> None:
    """A round that takes a stored design keeps the columns that its areas have."""
    kept = {
        (year, table, name)
        for year, donor in designs.donors.items()
        for table, name in stored.kept_columns(donor.year)
        if table == "areas"
    }
    if any(part.kept for part in stage.parts):
        years_of_parts = stage.run(_SQL["years_of_parts"])
        of_areas = [number for number, part in enumerate(stage.parts) if part.table.name == "areas"]
        years_of_parts += [
            (year, number) for year in years if year not in designs.donors for number in of_areas
        ]
        kept |= {
            (year, stage.parts[n].table.name, name)
            for year, n in years_of_parts
            for name in stage.parts[n].kept
        }
    stage.create_table("kept_columns", "year int, input_table text, column_name text", sorted(kept))


def _add_breakdowns(connection: Connection, stage: Stage, asked: Iterable[str]) -> None:
    wanted = {*asked, *(name for name in ("type", "cause") if stage.spellings.get(name))}
    if new := wanted - set(connection.scalars(select(Breakdown.breakdown))):
        connection.execute(insert(Breakdown).values([{"breakdown": name} for name in sorted(new)]))


def _rows_of(table: str, ids: dict[str, int]) -> str:
    """The query for a table's new rows, with the columns that the catalogue stores there."""
    defaults = {
        identifier(name): each.default for each in columns_stored_in(table) for name in each.stored_columns
    }
    columns = [
        name if default is None else f"coalesce({name}, {literal(str(default))}) as {name}"
        for name, default in defaults.items()
    ]
    any_is_given = " or ".join(f"{name} is not null" for name in defaults)
    return _SQL[table].format(columns=", ".join(columns), any_is_given=any_is_given, **ids)


def _record_provenance(
    connection: Connection, stage: Stage, ids: dict[str, int], label: str, mapping: Path | None
) -> None:
    load_id, loaded_at = ids["load_id"] + 1, datetime.now(UTC).replace(tzinfo=None)
    connection.execute(insert(Load).values(load_id=load_id, source=_storable(label), loaded_at=loaded_at))
    files = [
        (part.table.name, _storable(part.sheet.file), part.sheet.name, part.sheet.checksum(), rows)
        for part, rows in zip(stage.parts, stage.row_counts, strict=True)
    ]
    if mapping is not None:
        files.append(("mapping", _storable(mapping.name), None, file_checksum(mapping), 0))
    names = ("input_table", "file", "sheet", "sha256", "row_count")
    records = [
        dict(zip(names, file, strict=True), file_id=file_id, load_id=load_id)
        for file_id, file in enumerate(files, ids["file_id"] + 1)
    ]
    connection.execute(insert(LoadFile).values(records))


def _storable(name: str) -> str:
    """A file's name need not be valid Unicode."""
    return name.encode("utf-8", "replace").decode()
