"""One HTML file of results for people who do not write SQL. Only the names here are public."""

from pgedb.report.page import Report, write_report

__all__ = ["Report", "write_report"]
