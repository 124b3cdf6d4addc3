"""Runs SQL on a SQLAlchemy connection as it is written, with no character read as a parameter."""

from sqlalchemy import Connection

from pgedb.db.revisions import Fetch


def fetcher(connection: Connection) -> Fetch:
    return lambda query: connection.exec_driver_sql(query, execution_options={"no_parameters": True}).all()


def run(connection: Connection, *statements: str) -> None:
    if statements:
        connection.exec_driver_sql(";\n".join(statements), execution_options={"no_parameters": True})


def on_postgresql(connection: Connection) -> bool:
    return connection.dialect.name == "postgresql"
