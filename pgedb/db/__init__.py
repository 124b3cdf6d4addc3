"""Connections, schema and views."""
