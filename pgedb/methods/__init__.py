"""Demographic methods as pure functions, with no database."""
