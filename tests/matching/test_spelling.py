"""How names and codes are read, and which words are taken to be alike."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("anyascii")
pytest.importorskip("rapidfuzz")

from pgedb.linkage import levels
from pgedb.linkage.spelling import (
    folded,
    read_address,
    read_address_number,
    read_code,
    read_household,
    read_name,
)
from pgedb.linkage.words import Vocabulary


def sounds(name):
    return sorted(folded(word.text) for word in read_name(name))


def levels_of(one, other, *more):
    """The level of each word of one name against the same word of the other."""
    vocabulary = Vocabulary([pd.Series([one, other, *more])], read_name, 5)
    first, second = (row[row >= 0] for row in vocabulary.tables[0][:2])
    return vocabulary.grade(first, second).tolist()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Muhammad Yusuf", "Mohd. Yousuf"),
        ("Rashid Khan", "KHAN, Rasheed"),
        ("Fatima Bibi", "Mst. Fatimah Begum"),
        ("Siddiq s/o Akram", "Sidik bin Akram"),
        ("Siti binti Ahmad", "Siti Ahmad"),
        ("Abdur Rahim", "Abd al-Rahim"),
        ("José Núñez de la Peña", "jose nunez pena"),
        ("श्री रमेश सिंह", "Ramesh Singh"),
        ("করিম", "Kareem"),
        ("王小明", "Wang Xiao-ming"),
    ],
)
def test_spellings_of_one_name_read_alike(one, other):
    assert sounds(one) == sounds(other) != []


@pytest.mark.parametrize(
    ("script", "latin"),
    [
        ("عمر", "Umar"),
        ("عمر علي", "Omar Ali"),
        ("رشید", "Rashid"),
        ("কামাল মণ্ডল", "Kamal Mondal"),
        ("लक्ष्मी पांडे", "Laxmi Pandey"),
        ("Ирина", "Irina"),
    ],
)
def test_a_name_in_another_script_is_its_latin_spelling(script, latin):
    assert max(levels_of(script, latin)) <= levels.OTHER_SCRIPT


def test_a_word_one_letter_away_is_a_slip_unless_it_is_a_common_name_too():
    assert levels_of("Ramesh", "Rajesh") == [levels.ONE_SLIP]
    assert levels_of(*["Ramesh", "Rajesh"] * 3) == [levels.SIMILAR_NAME]
    assert levels_of(*["রহিম", "Rahima", "রহিমা", "Rahim"] * 3) == [levels.SIMILAR_NAME]


def test_a_slip_is_seen_through_a_change_of_script():
    assert levels_of("محمود", "Mahkoud") > [levels.SHORTENED]
    assert levels_of("محمود", "Mahkoud", *["محمود", "Mahmoud"] * 3) == [levels.ONE_SLIP]


def test_a_slip_of_a_very_common_name_is_no_name_though_it_recurs():
    assert levels_of(*["Ramesh", "Ranesh"] * 3, *["Ramesh"] * 100) == [levels.ONE_SLIP]


def test_chinese_characters_are_compared_as_characters():
    assert levels_of("王明静", "汪明俊") == [levels.RESPELLED, levels.SAME, levels.DIFFERENT]


@pytest.mark.parametrize(("one", "other"), [("Li Xiaoming", "Li Xiao Ming"), ("李小明", "Li Xiaoming")])
def test_cards_are_made_to_space_a_name_alike(one, other):
    assert set(levels_of(one, other)) == {levels.SAME}


@pytest.mark.parametrize(
    "text",
    ["", " ? ", "N/A", "not known", "Baby", "baby boy", "Baby of Fatima", "B/O Amina", "Twin 2", "unnamed"],
)
def test_a_stand_in_is_no_name(text):
    assert read_name(text) == ()


@pytest.mark.parametrize(
    "text", ["Abba", "Sonia", "Muhammad", "Bibi", "Boyd", "Baby Naz", "Li Na", "娜", "مر", "1" * 60 + "x"]
)
def test_a_name_that_resembles_a_stand_in_or_a_title_is_kept(text):
    assert read_name(text)


def test_household_codes_ignore_padding_but_not_grouping():
    assert read_household("HH-007/2") == read_household("hh 7 2") != read_household("hh 72")
    assert read_household("০৭") == read_household("7")
    assert read_code("0300-123 4567") == read_code("3001234567")


def test_an_address_is_split_into_number_and_words():
    assert read_address_number("House 012, Bazaar Road") == "12"
    assert read_address("House 012, Bazaar Road") == read_address("house 9 bazaar road")


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.text(), min_size=1, max_size=4))
def test_any_text_reads_as_plain_words_that_agree_with_themselves(texts):
    for read in (read_name, read_address):
        vocabulary = Vocabulary([pd.Series(texts)], read, 5)
        words = np.arange(len(vocabulary.text))
        assert all(word.isascii() and word.isalnum() for word in vocabulary.text)
        assert (vocabulary.grade(words, words) == levels.SAME).all()
