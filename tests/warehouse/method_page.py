"""Writes the diagram and the indicators in docs/method.md: `python -m tests.warehouse.method_page`."""

import re
from itertools import groupby

from pgedb.catalogue.indicators import indicators
from pgedb.db.views import all_steps
from pgedb.services.steps import in_reading_order
from tests.support import PROJECT

COMMAND = "python -m tests.warehouse.method_page"
PAGE = PROJECT / "docs" / "method.md"


def diagram():
    chain = in_reading_order(all_steps()["estimates"].chain())
    lines = ["```mermaid", "flowchart TD"]
    for layer, steps in groupby(chain, lambda step: step.layer):
        boxes = "; ".join(f"{step.name}[[{step.name}]]" if step.config.view else step.name for step in steps)
        lines.append(f'    subgraph in_{layer} ["sql/{layer}"]\n        {boxes}\n    end')
    for step in chain:
        # An arrow is left out where a longer path joins the same two steps.
        indirect = {further for read in step.inlined for further in read.chain()[:-1]}
        if direct := dict.fromkeys(read.name for read in step.inlined if read not in indirect):
            lines.append(f"    {' & '.join(direct)} --> {step.name}")
    return "\n".join([*lines, "```"])


def indicator_table():
    rows = (f"| `{name}` | {each.definition} | {each.unit} |" for name, each in indicators().items())
    return "\n".join(["| `indicator` | Definition | Unit |", "|---|---|---|", *rows])


def current():
    parts = {"diagram": diagram(), "indicators": indicator_table()}
    return re.sub(
        r"(<!-- generated (\w+): .*? -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}{parts[found[2]]}\n{found[3]}",
        PAGE.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    PAGE.write_text(current(), encoding="utf-8")
