"""Tries the keys that steps declare on the rows of a warehouse."""

import duckdb


def tables_of_steps(warehouse, steps):
    """Runs each step once, on the tables of those before it. Yields its table's name."""
    connection = duckdb.connect()
    connection.execute(
        f"attach '{warehouse.location.path}' as stored (read_only); set search_path = 'memory,stored'"
    )
    for step in steps:
        connection.execute(f"create table {step.alias} as {step.select}")
        yield connection, step


def repeated_keys(warehouse, steps):
    repeated, filled = [], set()
    for connection, step in tables_of_steps(warehouse, steps):
        key = ", ".join(step.config.key)
        rows, keys = connection.execute(
            f"select count(*), count(distinct row({key})) from {step.alias}"
        ).fetchone()
        repeated += [step.name] * (rows != keys)
        filled |= {step.name} if rows else set()
    return repeated, filled
