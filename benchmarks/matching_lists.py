"""Two simulated lists of deaths in one town, with their true pairs."""

import random
import string
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from benchmarks.matching_names import CUSTOMS, Custom, draw, latin

YEAR = 2020
# How many typing errors a pair has, each number being equally likely.
TYPING_ERRORS = {"none": (0,), "usual": (1, 2), "heavy": (2, 3, 4)}
_DEATHS_IN_A_HOUSEHOLD = (1,) * 8 + (2, 3)
_STREETS = 60


@dataclass(frozen=True)
class Case:
    """`overlap` is the share of each list that is in the other. `fields` are those besides name, sex, age
    and date. `same_day` is the chance that a household's deaths fall on one day."""

    custom: str
    pairs: int = 1000
    overlap: float = 0.7
    noise: str = "usual"
    fields: tuple[str, ...] = ("head_name",)
    same_day: float = 0.2


def simulated_lists(case: Case, seed: int) -> tuple[pd.DataFrame, set[tuple[int, int]]]:
    """Cards in the columns that `link_lists` takes, with `system`, and the true pairs of `card_id`."""
    rng, custom = random.Random(f"{case} {seed}"), CUSTOMS[case.custom]
    alone = round(case.pairs / case.overlap) - case.pairs
    holders = [("LR", "CS")] * case.pairs + [("LR",), ("CS",)] * alone
    rng.shuffle(holders)
    cards, true_pairs = [], set()
    for systems, death in zip(holders, _deaths(rng, custom, case), strict=False):
        reports = [_report(rng, custom, case, death, system) for system in systems]
        errors = rng.choice(TYPING_ERRORS[case.noise])
        # A card with no partner has as many errors as one of a pair.
        for _ in range(errors):
            if (side := rng.randrange(2)) < len(reports):
                _mistype(rng, reports[side])
        if len(reports) == 2:
            true_pairs.add((len(cards), len(cards) + 1))
        cards += reports
    frame = pd.DataFrame(cards).reset_index(names="card_id").astype({"event_date": "datetime64[s]"})
    return frame.sample(frac=1, random_state=seed), true_pairs


def _deaths(rng: random.Random, custom: Custom, case: Case):
    streets = [
        f"{latin(draw(rng, 'hindi', 'family', 1))} {rng.choice(('Road', 'Lane', 'Nagar'))}"
        for _ in range(_STREETS)
    ]
    for household in range(1, 10**9):
        family = draw(rng, custom.source, "family", custom.family_names)
        head = draw(rng, custom.source, "male", 1)
        home = {"household": str(household), "address": f"{rng.randint(1, 150)} {rng.choice(streets)}"}
        day, together, head_lives = rng.randrange(366), rng.random() < case.same_day, True
        for _ in range(rng.choice(_DEATHS_IN_A_HOUSEHOLD)):
            sex = rng.choice(("male", "female"))
            given = draw(rng, custom.source, sex, 1 + (rng.random() < custom.second_given_name))
            age = 0 if rng.random() < 0.1 else int(rng.triangular(1, 100, 75))
            if sex == "male" and age > 30 and head_lives and rng.random() < 0.3:
                given, head_lives = head, False
            when = date(YEAR, 1, 1) + timedelta(day if together else rng.randrange(366))
            yield given, family, head, home, {"sex": sex, "age_from": age, "event_date": when}


def _report(rng: random.Random, custom: Custom, case: Case, death, system: str) -> dict:
    given, family, head, home, facts = death
    name = custom.written(rng, given, family, facts["sex"] == "female", system == "LR")
    others = home | {"head_name": custom.written(rng, head, family, False, system == "LR")}
    card = {"system": system, "name": name, **facts, **{field: others[field] for field in case.fields}}
    if case.noise == "heavy":
        if system == "CS":
            card["event_date"] = _in_year(card["event_date"] + timedelta(round(rng.gauss(0, 10))))
            card["age_from"] = 5 * round(card["age_from"] / 5) if rng.random() < 0.5 else card["age_from"]
        card |= {field: None for field in ("age_from", *case.fields) if rng.random() < 0.1}
    return card


def _in_year(day: date) -> date:
    return min(max(day, date(YEAR, 1, 1)), date(YEAR, 12, 31))


def _mistype(rng: random.Random, card: dict) -> None:
    fields = ("name", "name", "name", "head_name", "address", "household", "event_date", "age_from")
    field = rng.choice([field for field in fields if card.get(field) is not None])
    if field == "event_date":
        part = {"day": rng.randint(1, 28)} if rng.random() < 0.5 else {"month": rng.randint(1, 12)}
        try:
            card[field] = card[field].replace(**part)
        except ValueError:
            card[field] = card[field].replace(day=28, **part)
    elif field == "age_from":
        card[field] = abs(card[field] + rng.choice((-20, -10, -5, -3, -2, -1, 1, 2, 3, 5, 10, 20)))
    else:
        text = card[field]
        place = rng.randrange(len(text))
        alphabet = string.digits if text[place].isdigit() else string.ascii_lowercase
        # In another script, a wrong letter is one nearby in its alphabet.
        letter = (
            rng.choice(alphabet) if text[place] < "\u0370" else chr(ord(text[place]) + rng.choice((-1, 1)))
        )
        here, following, rest = text[place], text[place + 1 : place + 2], text[place + 2 :]
        slip = rng.choice((following, letter + following, here + letter + following, following + here))
        card[field] = text[:place] + slip + rest or text
