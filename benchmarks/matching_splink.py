"""Links two lists with Splink's own comparisons and training, set up as a careful user would.

Names are cleaned and transliterated as pgedb does it, so only the comparisons and the training differ. They
are split into first, middle and last words, each with its term frequency. Only the head's given name is
compared, so that the surname counts once. Splink is also told two things that pgedb is not: the true number
of matches, as its prior, and which word is the given name.
"""

import logging
from collections.abc import Collection

import duckdb
import pandas as pd
import splink.comparison_level_library as level
import splink.comparison_library as comparison
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

from pgedb.linkage.spelling import consonants, folded, read_name

_NAMES = ("first", "middle", "last", "head_given")
_BLOCKS = ("first last", "event_date", "last age", "first age", "first month", "last month", "month age sex")
_HOME_BLOCKS = {"head_given": "head_given last", "household": "household", "address": "address"}


def splink_links(
    cards: pd.DataFrame, true_matches: int, *, family_first: Collection[str]
) -> dict[tuple[int, int], float]:
    """Pairs and their probabilities, taken one to one from the likeliest down."""
    logging.getLogger("splink").setLevel(logging.ERROR)
    table = _prepared(cards, family_first)
    sides = [table[cards["system"] == system] for system in ("LR", "CS")]
    try:
        linker = _trained(sides, true_matches, iterations=6)
    except ValueError:
        # The chance of a level that no match reaches has underflowed, so the training must stop sooner.
        linker = _trained(sides, true_matches, iterations=3)
    predicted = linker.inference.predict(threshold_match_probability=0.01).as_duckdbpyrelation()
    ranked = predicted.order("match_weight desc, unique_id_l, unique_id_r")
    register, taken, links = set(sides[0]["unique_id"]), set(), {}
    for one, other, probability in ranked.project("unique_id_l, unique_id_r, match_probability").fetchall():
        if taken.isdisjoint((one, other)):
            taken.update((one, other))
            links[(one, other) if one in register else (other, one)] = probability
    return links


def _trained(sides: list[pd.DataFrame], true_matches: int, iterations: int) -> Linker:
    blocks = [*_BLOCKS, *(block for column, block in _HOME_BLOCKS.items() if column in sides[0])]
    settings = SettingsCreator(
        link_type="link_only",
        max_iterations=iterations,
        em_convergence=0.001,
        comparisons=_comparisons(pd.concat(sides)),
        blocking_rules_to_generate_predictions=[block_on(*block.split()) for block in blocks],
        probability_two_random_records_match=true_matches / len(sides[0]) / len(sides[1]),
    )
    engine = DuckDBAPI(duckdb.connect(config={"threads": 1}))
    tables = [engine.register(side, table_name=name) for side, name in zip(sides, "ab", strict=True)]
    linker = Linker(tables, settings, log_level=logging.ERROR)
    linker.training.estimate_u_using_random_sampling(max_pairs=200_000, seed=1)
    for block in ("first_sound last_sound", "event_date"):
        linker.training.estimate_parameters_using_expectation_maximisation(
            block_on(*block.split()), estimate_without_term_frequencies=True
        )
    return linker


def _words(name: object, family_first: bool) -> list[str]:
    """The given name first, and the family name last."""
    words = [word.character or folded(word.text) for word in (read_name(name) if pd.notna(name) else ())]
    return ["".join(words[1:]), words[0]] if family_first and len(words) > 1 else words


def _prepared(cards: pd.DataFrame, family_first: Collection[str]) -> pd.DataFrame:
    def words(column: str) -> pd.Series:
        return cards[column].combine(cards["system"].isin(family_first), _words)

    names = words("name")
    columns = {
        "first": names.str[0],
        "middle": names.map(lambda found: " ".join(found[1:-1]) or None),
        "last": names.map(lambda found: found[-1] if len(found) > 1 else None),
        "event_date": cards["event_date"].dt.strftime("%Y-%m-%d"),
        "month": cards["event_date"].dt.strftime("%m"),
        **{field: cards[field] for field in ("sex", "household", "address") if field in cards},
    }
    if "head_name" in cards:
        columns["head_given"] = words("head_name").str[0]
    for name in _NAMES:
        if name in columns:
            columns[f"{name}_sound"] = columns[name].map(consonants, na_action="ignore")
    return pd.DataFrame(columns).astype("str").assign(unique_id=cards["card_id"], age=cards["age_from"])


def _comparisons(table: pd.DataFrame) -> list:
    def name(column: str) -> comparison.CustomComparison:
        exact = level.ExactMatchLevel(column, term_frequency_adjustments=True)
        near = [
            level.DamerauLevenshteinLevel(column, 1),
            level.ExactMatchLevel(f"{column}_sound", term_frequency_adjustments=True),
            *(level.JaroWinklerLevel(column, x) for x in (0.88, 0.7)),
        ]
        swapped = [level.ColumnsReversedLevel("first", "last")] if column in ("first", "last") else []
        return custom(column, exact, *swapped, *near)

    def custom(column: str, *levels: object) -> comparison.CustomComparison:
        return comparison.CustomComparison([level.NullLevel(column), *levels, level.ElseLevel()], column)

    def days(most: int) -> level.CustomLevel:
        return level.CustomLevel(f"abs(event_date_l::date - event_date_r::date) <= {most}")

    same_day = level.CustomLevel("right(event_date_l, 2) = right(event_date_r, 2)")
    ages = (level.AbsoluteDifferenceLevel("age", years) for years in (2, 5, 10))
    found = [
        *(name(column) for column in _NAMES if column in table and table[column].notna().mean() > 0.05),
        custom("event_date", level.ExactMatchLevel("event_date"), days(3), same_day, days(14), days(31)),
        custom("age", level.ExactMatchLevel("age", term_frequency_adjustments=True), *ages),
        comparison.ExactMatch("sex"),
    ]
    # The household's number and its address say the same, so they are one comparison.
    if "household" in table:
        near = level.DamerauLevenshteinLevel("address", 1)
        found.append(custom("household", level.ExactMatchLevel("household"), near))
    return found
