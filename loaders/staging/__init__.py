"""Checks and normalises the input in a scratch DuckDB database."""
