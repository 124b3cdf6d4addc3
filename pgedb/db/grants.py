"""The privileges of PostgreSQL's read-only roles."""

from collections.abc import Iterator

from pgedb.catalogue.descriptions import Sensitivity, relations_up_to, sensitivity_of
from pgedb.db.planned_views import view_functions
from pgedb.db.quoting import identifier, literal
from pgedb.db.relations import relations
from pgedb.db.revisions import Fetch


def role_exists(fetch: Fetch, role: str) -> bool:
    return bool(fetch(f"select 1 from pg_roles where rolname = {literal(role)}"))


def grant_statements(fetch: Fetch, role: str, limit: Sensitivity | None) -> Iterator[str]:
    """Lets `role` read pgedb's tables and views up to the sensitivity `limit`, and none of its others."""
    present = relations(fetch, on_postgresql=True)
    ours = [name for name in relations_up_to(Sensitivity.NAMES) if name in present]
    granted = [name for name in ours if limit and sensitivity_of(name) <= limit]
    grantee, functions = identifier(role), view_functions(fetch)
    yield f"revoke all on {', '.join(ours)} from {grantee}"
    if functions:
        yield f"revoke all on function {', '.join(functions.values())} from {grantee}"
    if not granted:
        return
    schema = fetch("select current_schema()")[0][0]
    if not fetch(f"select has_schema_privilege({literal(role)}, {literal(schema)}, 'usage')")[0][0]:
        yield f"grant usage on schema {identifier(schema)} to {grantee}"
    yield f"grant select on {', '.join(granted)} to {grantee}"
    if called := [functions[name] for name in granted if name in functions]:
        yield f"grant execute on function {', '.join(called)} to {grantee}"
