"""Handing results to other people."""

from typing import TYPE_CHECKING

from pgedb.db.database import Database
from pgedb.warehouse.lazy import LazyModule

if TYPE_CHECKING:
    from pgedb import export as exports
    from pgedb import report as reports
    from pgedb.services import access
else:
    access = LazyModule("pgedb.services.access")
    exports = LazyModule("pgedb.export")
    reports = LazyModule("pgedb.report")


class SharingMethods(Database):
    export = exports.export
    report = reports.write_report
    grant = access.grant
    revoke = access.revoke
