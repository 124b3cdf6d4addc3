"""Read-only roles on a PostgreSQL warehouse."""

from pgedb.catalogue.descriptions import Sensitivity
from pgedb.db import schema
from pgedb.db.database import Database
from pgedb.db.execution import fetcher, run
from pgedb.db.grants import grant_statements, role_exists
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.errors import WarehouseError

_SQL = Statements(__file__)
DEFAULT_ROLE = "pgedb_reader"
_LONGEST_NAME = 63


def grant(warehouse: Database, role: str = DEFAULT_ROLE, *, cards: bool = False) -> bool:
    """Lets a PostgreSQL role read results. It can never read names, or write.

    Args:
        role: The role. If there is none of that name, one is created that cannot log in.
        cards: Let it read cards and population counts too.

    Returns:
        Whether the role was created.

    Example:
        >>> warehouse.grant("analysts", cards=True)
    """
    _require_usable(warehouse, role)
    with warehouse.transaction() as connection:
        fetch = fetcher(connection)
        if created := not role_exists(fetch, role):
            if not fetch("select rolcreaterole or rolsuper from pg_roles where rolname = current_user")[0][0]:
                raise WarehouseError(
                    f"There is no role {role}, and you may not create roles. "
                    f"Ask an administrator to run: create role {identifier(role)};"
                )
            run(connection, f"create role {identifier(role)} nologin")
        _refuse_owner(fetch, role)
        limit = Sensitivity.CARDS if cards else Sensitivity.RESULTS
        schema.record_reader_roles(connection, schema.reader_roles(connection) | {role: limit})
        schema.describe_and_share(connection)
        _refuse_wider_rights(fetch, role)
    return created


def revoke(warehouse: Database, role: str = DEFAULT_ROLE) -> None:
    """Takes back what `grant` gave.

    Args:
        role: The role. It is not dropped, as other databases may use it.

    Example:
        >>> warehouse.revoke("analysts")
    """
    _require_usable(warehouse, role)
    with warehouse.transaction() as connection:
        fetch, roles = fetcher(connection), schema.reader_roles(connection)
        if roles.pop(role, None) is None:
            raise WarehouseError(
                f"{role} is not a read-only role here. They are: {', '.join(roles) or 'none'}."
            )
        schema.record_reader_roles(connection, roles)
        if role_exists(fetch, role):
            run(connection, *grant_statements(fetch, role, None))


def _require_usable(warehouse: Database, role: str) -> None:
    if warehouse.location.path is not None:
        raise WarehouseError(
            "A DuckDB file has no roles. Share a snapshot, without names: `pgedb export results.duckdb`."
        )
    # PostgreSQL would shorten a longer name without a word.
    if not role.isprintable() or not 0 < len(role.encode()) <= _LONGEST_NAME:
        raise WarehouseError(f"A role's name has 1 to {_LONGEST_NAME} bytes of printable text.")


def _refuse_owner(fetch: Fetch, role: str) -> None:
    owner = "select relowner from pg_class where oid = cast('rounds' as regclass)"
    if fetch(f"select pg_has_role({literal(role)}, ({owner}), 'member')")[0][0]:
        raise WarehouseError(f"{role} has the rights of the warehouse's owner. Name a role of its own.")


def _refuse_wider_rights(fetch: Fetch, role: str) -> None:
    if fetch(_SQL["has_wider_rights"].format(role=literal(role)))[0][0]:
        raise WarehouseError(
            f"{role} can read names or write through another role, or through a grant to PUBLIC. "
            "Revoke that first. Nothing was changed."
        )
