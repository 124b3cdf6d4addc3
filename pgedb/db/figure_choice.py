"""Runs the views' chain for chosen figures, computing no others."""

from collections.abc import Iterable, Mapping

CHOOSABLE = ("series", "basis", "indicator", "sex")


def figure_steps(choices: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """Replacements for `compose` that keep only the figures with one of the given values in each column."""
    conditions = [
        f"{column} in ({', '.join(map(_literal, values))})"
        for column in CHOOSABLE
        if (values := sorted(set(choices.get(column, ()))))
    ]
    if not conditions:
        return {}
    return {"candidate_figures": f"select * from original_candidate_figures where {' and '.join(conditions)}"}


def _literal(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
