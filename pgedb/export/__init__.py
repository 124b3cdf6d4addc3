"""Results as a DuckDB snapshot, a workbook, or a folder of Parquet or CSV. Only the names here are public."""

from pgedb.export.exporting import Export, export
from pgedb.services.publication.files import ExportError

__all__ = ["Export", "ExportError", "export"]
