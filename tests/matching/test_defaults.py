import pytest

from pgedb.linkage.comparisons import COMPARISONS
from tests.support import PROJECT


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda comparison: comparison.field)
def test_default_chances_sum_to_one_and_are_in_the_manual(comparison):
    levels = comparison.levels
    assert [sum(level.m for level in levels), sum(level.u for level in levels)] == pytest.approx([1, 1])
    stated = "; ".join(f"{level.label} {level.m:g}/{level.u:g}" for level in levels)
    assert stated in (PROJECT / "docs" / "matching.md").read_text(encoding="utf-8")
