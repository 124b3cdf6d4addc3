"""Changes the constraints of a DuckDB table, which ALTER TABLE cannot, by building the table anew.

Users add columns, indexes and comments to pgedb's tables, and refer to them from tables of their own.
So a table is rebuilt from the definition that the database holds, with all that depends on it.
"""

from collections.abc import Mapping
from typing import Any

from alembic import op

from pgedb.db.quoting import identifier, literal
from pgedb.errors import WarehouseError

_HERE = "database_name = current_database() and schema_name = current_schema()"


def rebuild(table: str, replacements: Mapping[str, str]) -> None:
    """Replaces these texts in the table's CREATE TABLE statement, as DuckDB prints it."""
    tables = _with_dependents(table)
    definitions = {name: _about("tables", name, "sql")[0][0] for name in tables}
    for old, new in replacements.items():
        if old not in definitions[table]:
            raise WarehouseError(f"The table {table} is not as pgedb made it: it lacks {old}.")
        definitions[table] = definitions[table].replace(old, new)
    restoring = [
        statement
        for number, name in enumerate(tables)
        for statement in (definitions[name], *_restoring(name, f"temp.pgedb_rebuilt_{number}"))
    ]
    for number, name in reversed(list(enumerate(tables))):
        _run(f"create temp table pgedb_rebuilt_{number} as from {identifier(name)}")
        _run(f"drop table {identifier(name)}")
    for statement in restoring:
        _run(statement)


def _with_dependents(table: str) -> list[str]:
    """The table, and each table that refers to it at any remove, after those that it refers to."""
    referring = f"lower(referenced_table) = lower({literal(table)}) and table_name <> {literal(table)}"
    children = _run(f"select distinct table_name from duckdb_constraints() where {_HERE} and {referring}")
    tables = [table, *(name for (child,) in children for name in _with_dependents(child))]
    return list(dict.fromkeys(reversed(tables)))[::-1]


def _restoring(table: str, copy: str) -> list[str]:
    """The statements that give a table back its rows, indexes and comments."""
    name, columns = identifier(table), _about("columns", table, "column_name, comment, is_generated")
    stored = ", ".join(identifier(column) for column, _, is_generated in columns if not is_generated)
    indexes = _about("indexes", table, "index_name, comment, sql")
    comments = {
        f"table {name}": _about("tables", table, "comment")[0][0],
        **{f"column {name}.{identifier(column)}": comment for column, comment, _ in columns},
    }
    index_comments = {f"index {identifier(index)}": comment for index, comment, _ in indexes}
    return [
        f"insert into {name} ({stored}) select {stored} from {copy}",
        f"drop table {copy}",
        *_commenting(comments),
        *(definition for _, _, definition in indexes),
        *_commenting(index_comments),
    ]


def _commenting(comments: Mapping[str, str | None]) -> list[str]:
    return [f"comment on {subject} is {literal(text)}" for subject, text in comments.items() if text]


def _about(things: str, table: str, fields: str) -> list[Any]:
    return _run(f"select {fields} from duckdb_{things}() where {_HERE} and table_name = {literal(table)}")


def _run(statement: str) -> list[Any]:
    result = op.get_bind().exec_driver_sql(statement, execution_options={"no_parameters": True})
    return list(result) if result.returns_rows else []
