"""Columns of categories that an office names itself: causes, types of area, districts and kept columns."""

import re
from collections import Counter
from collections.abc import Iterable

from pgedb.db.quoting import identifier, literal
from pgedb.db.statements import Statements
from pgedb.loaders.codes import loose
from pgedb.loaders.further_columns import OWN_LABELS
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.staging.values import Values
from pgedb.loaders.text import fold

# Fewer words than `text.is_missing` knows: `none` is a level of education, and `DK` may be a district.
_BLANK = re.compile(
    r"[-.?*]*|\.[a-z]|n[./]?a\.?|#n/a|<na>|nan|null|\\n"
    r"|unknown|missing|not[ _](stated|known)|do(n'?t| not) know"
)
_SQL = Statements(__file__)


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(fold(text)))


def unify_spellings(values: Values) -> None:
    """Gives each category its commonest spelling, or the one that an earlier table of the load had."""
    rows: Counter[str] = Counter()
    for text, (label,) in values.parsed.items():
        rows[str(label)] += values.rows[text]
    spellings = values.stage.spellings.setdefault(values.column, {})
    # Of two that are equally common, the one in lower case comes first.
    for label in sorted(rows, key=lambda label: (rows[label], label), reverse=True):
        spellings.setdefault(loose(label), label)
    values.parsed = {text: (spellings[loose(str(label))],) for text, (label,) in values.parsed.items()}


def number_kept_sets(stage: Stage, names: list[str]) -> None:
    """Creates `kept_set_lookup`, which gives each combination of the kept cells in `raw` its set's number."""
    pairs = [f"({literal(name)}, lookup_{name}.{identifier(name)})" for name in sorted(names)]
    joins = [f"join lookup_{name} on lookup_{name}.cell = cells.{identifier(name)}" for name in names]
    columns = ", ".join(map(identifier, names))
    stage.run(_SQL["number_sets"].format(columns=columns, pairs=", ".join(pairs), joins=" ".join(joins)))


def follow_stored_spellings(stage: Stage, stored: Iterable[tuple[str, str]]) -> None:
    """Respells categories as the warehouse's other rounds have them, so that rounds can be pooled."""
    changes = {
        (column, own): label
        for column, label in stored
        if (own := stage.spellings.get(column, {}).get(loose(label))) is not None
    }
    if respelt := [(*place, label) for place, label in changes.items() if place[1] != label]:
        stage.create_table("respellings", "column_name text, own text, stored text", respelt)
        for table, column in OWN_LABELS:
            stage.run(_SQL["respell"].format(table=table.name, column=column))
        stage.run(_SQL["respell_kept"])
