"""The examples in docs/python.md run."""

import re
import shutil

from tests.support import PROJECT


def test_the_examples_run_in_order(pge, tmp_path, monkeypatch):
    shutil.copy(pge.location.path, tmp_path / "warehouse.duckdb")
    monkeypatch.chdir(tmp_path)
    page = (PROJECT / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert len(names["pooled"]) == 3 and len(names["areas"]) == 16
    assert names["tables"]["lx"].iloc[0] == 100_000
    ratio = names["ratio"].iloc[0]
    assert 0 < ratio.ci_low < ratio.estimate < ratio.ci_high
