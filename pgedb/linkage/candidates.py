"""Finds the pairs of cards worth comparing, and compares them, with Splink."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from splink import DuckDBAPI, Linker, SettingsCreator

from pgedb.db.statements import Statements
from pgedb.linkage.comparisons import BLANK, COMPARISONS, MONTHS_ACROSS_YEARS, Comparison

# Every pair is compared in a block of up to this many pairs, fewer where that would pass the budget.
_WHOLE_BLOCK_PAIRS = 250_000
_PAIR_BUDGET = 8_000_000
_SAMPLED_PAIRS, _FEWEST_SAMPLED_PARTNERS = 400_000, 20
_COMMONEST_KEY = 60
_PAIRS_IN_A_BATCH = 500_000

_IN_REACH = f"(l.year = r.year or abs(l.month_number - r.month_number) <= {MONTHS_ACROSS_YEARS})"
_BY_GROUP: Any = {"blocking_rule": f"l.pair_group = r.pair_group and {_IN_REACH}"}
_BY_KEY: Any = {"blocking_rule": f"l.keys = r.keys and {_IN_REACH}", "arrays_to_explode": ["keys"]}
_WORDS = ("first", "last")
_KEYS = (
    ("settled_pair",),
    ("name_consonants",),
    ("head_name_consonants",),
    ("household",),
    ("address_written",),
    ("address_start",),
    ("address_end",),
    ("address_number",),
    ("name_first",),
    ("name_last",),
    ("head_name_first",),
    ("head_name_last",),
    ("day_number",),
    ("name_consonants", "head_name_consonants"),
    ("name_consonants", "month_number"),
    ("head_name_consonants", "month_number"),
    ("name_consonants", "mother_age_range"),
    ("name_consonants", "age_range"),
    ("head_name_consonants", "mother_age_range"),
    ("head_name_consonants", "age_range"),
    ("head_name_consonants", "sex", "parity"),
    ("name_consonants", "address_end"),
    ("head_name_consonants", "address_end"),
    *((f"name_{one}", f"head_name_{other}") for one in _WORDS for other in _WORDS),
    *(
        (f"{field}_{word}", "sex", detail)
        for field in ("name", "head_name")
        for word in _WORDS
        for detail in ("month_number", "mother_age_range", "age_range")
    ),
    ("day_number", "sex", "mother_age_range"),
    ("day_number", "sex", "age_range"),
    ("month_number", "sex", "mother_age_range", "parity"),
    ("month_number", "sex", "age_range"),
)
_DUPLICATE_KEYS = (
    ("household",),
    ("name_consonants", "head_name_consonants"),
    ("name_consonants", "month_number"),
    ("head_name_consonants", "month_number"),
    ("address_written", "month_number"),
    ("address_written", "name_consonants"),
)


@dataclass(frozen=True)
class Pairs:
    """Positions of two cards, and their level for each of `COMPARISONS` (one row for each).

    Pairs marked `sampled` were taken whatever their cards say, so they show how often cards agree by chance.
    Those marked `rejected` are known to be two events.
    """

    left: NDArray[np.int32]
    right: NDArray[np.int32]
    levels: NDArray[np.int8]
    sampled: NDArray[np.bool_]
    rejected: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.left)

    def take(self, rows: NDArray[Any]) -> "Pairs":
        return Pairs(
            self.left[rows], self.right[rows], self.levels[:, rows], self.sampled[rows], self.rejected[rows]
        )


def pairs_between_systems(features: pd.DataFrame) -> Pairs:
    """LR cards on the left, CS on the right: all pairs of a small block; in a large one, a random sample and
    those that share a key."""
    block = features["block"].to_numpy()
    lr_cards = np.bincount(block, features["is_lr"])
    cs_cards = np.bincount(block) - lr_cards
    possible = lr_cards * cs_cards
    ascending = np.sort(possible)
    largest_whole = ascending[(np.cumsum(ascending) <= _PAIR_BUDGET) & (ascending <= _WHOLE_BLOCK_PAIRS)]
    large = possible > largest_whole.max(initial=0)
    partners = max(
        _SAMPLED_PAIRS / max(np.maximum(lr_cards, cs_cards)[large].sum(), 1), _FEWEST_SAMPLED_PARTNERS
    )
    groups = np.where(large, np.ceil(np.minimum(lr_cards, cs_cards) / partners), 1).astype(int)
    group = (np.cumsum(groups) - groups)[block] + np.random.default_rng(0).integers(groups[block])
    cards = features.assign(pair_group=group, keyed=large[block])[possible[block] > 0]

    workload = np.where(large, (lr_cards + cs_cards) * _COMMONEST_KEY, possible)
    batch = (np.cumsum(workload) // _PAIRS_IN_A_BATCH)[cards["block"]]
    return _joined([_compare(part, _KEYS, between_systems=True) for _, part in cards.groupby(batch)])


def share_in_reach(features: pd.DataFrame) -> float:
    """The share of all LR and CS pairs whose dates let them be compared. It is 1 within one round."""
    months = (
        features.groupby(["is_lr", "year", "month_number"], dropna=False).size().reset_index(name="cards")
    )
    pairs = months[months["is_lr"]].merge(months[~months["is_lr"]], how="cross", suffixes=("_l", "_r"))
    near = ((pairs["month_number_l"] - pairs["month_number_r"]).abs() <= MONTHS_ACROSS_YEARS).fillna(False)
    counts = pairs["cards_l"] * pairs["cards_r"]
    return float(counts[near | (pairs["year_l"] == pairs["year_r"])].sum() / counts.sum())


def pairs_within_systems(features: pd.DataFrame) -> Pairs:
    """Cards of one system and block that share a name or a home."""
    cards = features.assign(block=features["block"] * 2 + features["is_lr"], keyed=True)
    cards = cards[cards[[key[0] for key in _DUPLICATE_KEYS]].notna().any(axis="columns")]
    batch = cards["block"].rank(method="min") // (_PAIRS_IN_A_BATCH // 5)
    return _joined(
        [_compare(part, _DUPLICATE_KEYS, between_systems=False) for _, part in cards.groupby(batch)]
    )


def _compare(
    cards: pd.DataFrame, keys: tuple[tuple[str, ...], ...], *, between_systems: bool
) -> pd.DataFrame:
    keyed = bool(cards["keyed"].any())
    settings = SettingsCreator(
        link_type="link_only" if between_systems else "dedupe_only",
        unique_id_column_name="position",
        comparisons=[_for_splink(comparison) for comparison in COMPARISONS],
        blocking_rules_to_generate_predictions=[_BY_GROUP] * between_systems + [_BY_KEY] * keyed,
        retain_matching_columns=True,
    )
    # What does not fit in memory holds names, so it goes to a private folder.
    with (
        tempfile.TemporaryDirectory() as spill,
        closing(duckdb.connect(config={"temp_directory": spill, "memory_limit": "2GB"})) as connection,
    ):
        connection.execute("set enable_progress_bar = false")
        connection.register("features", cards)
        connection.execute(f"create table cards as {_with_keys(keys)}")
        # Splink puts the table whose name sorts first on the left.
        sides = {"cards_1": "is_lr", "cards_2": "not is_lr"} if between_systems else {"cards_1": "true"}
        for table, condition in sides.items():
            connection.execute(f"create view {table} as select * from cards where {condition}")
        engine = DuckDBAPI(connection)
        tables = [engine.register(table, table_name=f"side_{table}") for table in sides]
        linker = Linker(tables, settings, log_level=None, validate_settings=False)
        compared = linker.inference.predict(warning_mode="never").as_duckdbpyrelation()
        levels: pd.DataFrame = (
            compared.project(", ".join(_outputs(between_systems))).order("left_card, right_card").df()
        )
        return levels


def _with_keys(keys: tuple[tuple[str, ...], ...]) -> str:
    """Gives each card the list of its keys, less those that no other card or too many cards have."""
    # A first word and a last word make the same key, so that a swapped name is still found.
    hashes = ", ".join(
        f"case when {' and '.join(f'{column} is not null' for column in key)}"
        f" then hash(block, '{' '.join(key).replace('_last', '_first')}', {', '.join(key)}) end"
        for key in keys
    )
    return Statements(__file__)["cards_with_keys"].format(hashes=hashes, commonest_key=_COMMONEST_KEY)


def _for_splink(comparison: Comparison) -> dict[str, Any]:
    levels = [
        {"sql_condition": level.condition, "label_for_charts": level.label} for level in comparison.levels
    ]
    return {
        "output_column_name": comparison.field,
        "comparison_levels": [{"sql_condition": comparison.blank, "is_null_level": True}, *levels],
    }


def _outputs(between_systems: bool) -> Iterator[str]:
    yield "position_l::integer as left_card, position_r::integer as right_card"
    yield f"{between_systems} and match_key::integer = 0 as sampled"
    for comparison in COMPARISONS:
        # Splink numbers levels from the furthest.
        gamma, last = f"gamma_{comparison.field}", len(comparison.levels) - 1
        level = f"case when {gamma} < 0 then {BLANK} else {last} - {gamma} end"
        yield f'({level})::tinyint as "{comparison.field}"'


def _joined(batches: list[pd.DataFrame]) -> Pairs:
    def column(name: str, kind: Any) -> Any:
        return np.concatenate([np.empty(0, kind), *(batch[name].to_numpy(kind) for batch in batches)])

    return Pairs(
        left=column("left_card", np.int32),
        right=column("right_card", np.int32),
        levels=np.array([column(comparison.field, np.int8) for comparison in COMPARISONS]),
        sampled=column("sampled", np.bool_),
        rejected=np.zeros(sum(map(len, batches)), np.bool_),
    )
