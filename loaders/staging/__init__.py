"""Reads the input into a scratch DuckDB database, where each distinct value is parsed once."""
