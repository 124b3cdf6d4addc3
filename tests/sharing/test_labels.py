import pytest

from pgedb.services.publication.labels import category_label


@pytest.mark.parametrize(
    ("breakdown", "category", "label"),
    [
        ("cause", "diabetes, unspecified", "Diabetes, unspecified"),
        ("type,cause", "rural,diabetes, unspecified", "Rural / diabetes, unspecified"),
        ("type,cause", "urban,HIV", "Urban / HIV"),
    ],
)
def test_a_label_parts_crossed_values_and_keeps_a_causes_own_comma(breakdown, category, label):
    assert category_label(breakdown, category) == label
