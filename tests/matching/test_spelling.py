import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("anyascii")

from pgedb.linkage.spelling import read_address, read_household, read_name


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Muhammad Yusuf", "Mohd. Yousuf"),
        ("Rashid Khan", "KHAN, Rasheed"),
        ("Fatima Bibi", "Mst. Fatimah Begum"),
        ("Siddiq Ali s/o Akram", "Sidik Ali"),
        ("José Núñez", "jose nunez"),
    ],
)
def test_spellings_of_one_name_read_alike(one, other):
    assert read_name(one).sorted == read_name(other).sorted


@pytest.mark.parametrize(("script", "latin"), [("رشید", "Rashid"), ("করিম", "Karim"), ("Ирина", "Irina")])
def test_another_script_keeps_the_consonants(script, latin):
    assert read_name(script).consonants == read_name(latin).consonants


@pytest.mark.parametrize(
    "text",
    ["", " ? ", "N/A", "not known", "Baby", "baby boy", "Baby of Fatima", "B/O Amina", "Twin 2", "unnamed"],
)
def test_a_stand_in_is_no_name(text):
    assert read_name(text) is None


@pytest.mark.parametrize(
    "text", ["Abba", "Baba", "Sonia", "Muhammad", "Bibi", "Boyd", "Baby Naz", "1" * 60 + "x"]
)
def test_a_name_that_resembles_a_stand_in_is_kept(text):
    assert read_name(text) is not None


def test_household_codes_ignore_padding_but_not_grouping():
    assert read_household("HH-007/2") == read_household("hh 7 2") != read_household("hh 72")
    assert read_household("০৭") == read_household("7")


def test_an_address_is_split_into_number_and_words():
    one, other = read_address("House 012, Bazaar Road"), read_address("house 12 bazar road")
    assert (one.number, one.written) == ("12", other.written)


@given(st.text())
def test_any_text_reads_as_plain_letters_or_as_blank(text):
    for forms in (read_name(text), read_address(text)):
        assert forms is None or (forms.written.isascii() and forms.written.isalnum()) or " " in forms.written
