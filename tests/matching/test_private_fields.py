"""Identifiers and dates of birth show to reviewers, and to nobody else."""

import pandas as pd
import pytest

from pgedb.errors import PgedbError
from tests.matching.villages import YEAR, both, card, load

PLANTED = {
    "birth_date": "1907-03-17",
    "phone": "03009931177",
    "mother_name": "Zulekha Quraishi",
    "check": "QX88",
}
PLANTED_AT_BIRTH = {"mother_birth_date": "1938-11-29"}
MAPPING = {"identifiers": {"phone": "code", "mother_name": "name", "check": "code"}}
SECRETS = [*PLANTED.values(), *PLANTED_AT_BIRTH.values()]
CARDS = [*both("1", "Amina", event="death", match="m", **PLANTED), card("L2", "Bashir", **PLANTED_AT_BIRTH)]


def secrets_in(text):
    return [secret for secret in SECRETS if secret in text]


def test_they_are_in_the_workbook_and_in_no_message(file, tmp_path):
    warehouse, desk, field = (
        load(file, CARDS, mapping=MAPPING),
        tmp_path / "desk.xlsx",
        tmp_path / "field.xlsx",
    )
    warehouse.export_review(desk, YEAR, all_pairs=True)
    warehouse.export_review(field, YEAR, unmatched=True)
    pair = pd.read_excel(desk, "Pairs", dtype=str, engine="openpyxl")
    assert (
        pair[["cs_birth_date", "cs_phone", "lr_mother_name", "lr_id_check"]].iloc[0].tolist() == SECRETS[:4]
    )
    assert pd.read_excel(field, dtype=str, engine="openpyxl")["mother_birth_date"].tolist() == SECRETS[4:]

    said = [warehouse.import_review(pair.assign(decision="no match"), reviewer="A")]
    edited = [CARDS[0] | {"phone": "03009931178"}, *CARDS[1:]]
    faulty = [
        CARDS[0] | {"age": 20},
        CARDS[1] | {"date": "1906-01-01"},
        CARDS[2] | {"mother_birth_date": "1938-11-29?x"},
    ]
    for attempt in (
        lambda: warehouse.import_review(pair.assign(decision="match"), reviewer="B"),
        lambda: warehouse.load({"events": pd.DataFrame(faulty)}, replace=True, mapping=MAPPING),
    ):
        with pytest.raises(PgedbError) as refusal:
            attempt()
        said.append(refusal.value.args)
    said.append(warehouse.load({"events": pd.DataFrame(edited)}, replace=True, mapping=MAPPING))
    with pytest.raises(PgedbError, match="not the cards that were exported") as refusal:
        warehouse.import_review(pair.assign(decision="match"))
    assert "decision is lost" in repr(said) and secrets_in(repr([*said, refusal.value])) == []
