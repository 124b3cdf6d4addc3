"""The model on other people's lists, whose true pairs are published."""

import pytest

pytest.importorskip("anyascii")
pytest.importorskip("rapidfuzz")

from benchmarks.matching_scores import cards_from_file, link, score
from tests.support import real_data


@pytest.mark.parametrize(
    ("name", "least_f1", "identifiers"),
    [
        ("febrl", 0.998, {}),
        # At most two of 50 links are false or missed.
        ("rldata500", 0.98, {}),
        ("brl", 0.6, {"age_band": "category", "occupation": "category"}),
    ],
)
def test_published_lists(name, least_f1, identifiers):
    files = (real_data(f"{name}/{file}") for file in ("input/events.csv", "true_pairs.csv"))
    cards, true = cards_from_file(*files)
    found = score(link(cards, identifiers=identifiers), true)
    assert found.f1 >= least_f1
    assert found.verdict != "refused"
    assert abs(found.error) < 0.01 or found.verdict == "warned"
