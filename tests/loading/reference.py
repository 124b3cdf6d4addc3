"""Writes the tables of input columns in docs/loading.md: `python -m tests.loading.reference`."""

from pgedb.catalogue.inputs import INPUT_TABLES
from tests.support import PROJECT

PAGE = PROJECT / "docs" / "loading.md"
_START = "<!-- `python -m tests.loading.reference` writes these tables from pgedb/catalogue/inputs. -->\n"
_END = "<!-- End of the generated tables. -->"


def current_page():
    lines = []
    for table in sorted(INPUT_TABLES.values(), key=lambda table: -len(table.columns)):
        lines += ["", f"### {table.name}", "", f"One row is {table.row}.", ""]
        lines += ["| Column | Meaning | Also headed |", "|---|---|---|", *map(_row, table.columns)]
    page = PAGE.read_text(encoding="utf-8")
    return page.partition(_START)[0] + _START + "\n".join(lines) + "\n\n" + page[page.index(_END) :]


def _row(column):
    default = "" if column.default is None else f" Default: {str(column.default).replace('False', 'no')}."
    name = f"**{column.name}**" if column.required else column.name
    return (
        f"| {name} | {column.meaning}{default}{' Private.' * column.private} | {', '.join(column.aliases)} |"
    )


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
