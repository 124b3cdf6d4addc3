"""Writes docs/dictionary.md from the comments in a demo warehouse: `python -m tests.sharing.dictionary`."""

import tempfile
from pathlib import Path

from pgedb import Warehouse
from pgedb.catalogue.descriptions import sensitivity_of
from pgedb.db.relations import relations
from pgedb.db.views import installed_views
from pgedb.services.demo import build_demo
from tests.support import PROJECT

COMMAND = "python -m tests.sharing.dictionary"
PAGE = PROJECT / "docs" / "dictionary.md"

_OPENING = f"""# Data dictionary

Every table, view and column, as the comments in the database describe them. Types are DuckDB's.
*Holds* decides who gets it from [`pgedb grant`](postgresql.md#a-read-only-role): results, cards or names.

`{COMMAND}` writes this page. Change a view's description in the opening comment of its
SQL file, and any other in `pgedb/catalogue/descriptions/`.
"""
_GROUPS = {
    "Estimates": ["estimates", "figures"],
    "BI layer": ["bi"],
    "Saved analyses": ["results"],
    "Checks": ["checks"],
    "Design, cards and weights": ["design", "cards", "weights", "totals"],
    "Matching and trust": ["matching", "trust"],
    "Other views": [],
    "Tables": [],
    "The papers' figures, in the demo only": [],
}


def catalogue_of(warehouse):
    with warehouse.reader() as reader:
        return relations(reader.fetch, on_postgresql=reader.on_postgresql)


def dictionary_of(warehouse):
    held = sorted(catalogue_of(warehouse).values(), key=lambda relation: relation.name)
    groups = {title: [relation for relation in held if _group_of(relation) == title] for title in _GROUPS}
    groups = {title: members for title, members in groups.items() if members}
    lines = [_OPENING, "| Group | Tables and views |", "|---|---|"]
    for title, members in groups.items():
        lines.append(f"| {title} | {', '.join(f'[{each.name}](#{each.name})' for each in members)} |")
    for title, members in groups.items():
        lines += ["", f"## {title}"]
        for relation in members:
            lines += [
                "",
                f"### {relation.name}",
                "",
                f"{relation.comment} *Holds {sensitivity_of(relation.name).name.lower()}.*",
            ]
            lines += ["", "| Column | Type | Meaning |", "|---|---|---|"]
            lines += [
                f"| `{name}` | {kind.lower()} | {comment} |" for name, kind, comment in relation.columns
            ]
    return "\n".join(lines) + "\n"


def _group_of(relation):
    if relation.kind == "table":
        return list(_GROUPS)[-1] if relation.name.startswith("published_") else "Tables"
    layer = installed_views()[relation.name].layer
    return next((title for title, layers in _GROUPS.items() if layer in layers), "Other views")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        demo = Warehouse(Path(folder, "demo.duckdb"))
        build_demo(demo)
        PAGE.write_text(dictionary_of(demo), encoding="utf-8")
