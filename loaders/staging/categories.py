"""Columns that hold one of a few words."""

from pgedb.loaders.lists import BOTH, REGISTER, SURVEY, parse_lists
from pgedb.loaders.problems import ValueProblem
from pgedb.loaders.staging.non_records import says_total
from pgedb.loaders.staging.values import Parsed, Values
from pgedb.loaders.text import heading, is_missing, key

_EVENTS = {
    "birth": "birth births b live_birth live_births জন্ম پیدائش",
    "death": "death deaths d মৃত্যু موت وفات",
    "stillbirth": "stillbirth stillbirths still_birth still_births stillborn sb",
}
SPELLINGS = {
    "systems": {"LR+CS": f"{BOTH} dual", "LR": f"{REGISTER} lr_only", "CS": f"{SURVEY} cs_only"},
    "event": _EVENTS,
    "raised": _EVENTS | {"population": "population"},
    "deck": {"PC": "pc", "LR": "lr", "CS": "cs", "AN": "an"},
    "sex": {
        "male": "male males m man men boy boys পুরুষ ছেলে مرد لڑکا",
        "female": "female females f woman women girl girls মহিলা নারী মেয়ে عورت خاتون خواتین لڑکی",
    },
    "residence": {
        "resident": "resident residents r usual_resident",
        "visitor": "visitor visitors v guest",
        "absent": "absent a absentee absent_resident temporarily_absent",
    },
    "estimator": {
        "chandra-deming": "chandra_deming chandrasekar_deming chandrasekaran_deming cd petersen",
        "chapman": "chapman",
        "pooled-by-stratum": "pooled_by_stratum",
    },
    "ratio": {"sums": "sums sum ratio_of_sums", "mean": "mean mean_of_ratios"},
    "yes_no": {"yes": "yes y true t 1", "no": "no n false f 0"},
}
_MEANINGS = {
    kind: {heading(word): meaning for meaning, words in spellings.items() for word in words.split()}
    for kind, spellings in SPELLINGS.items()
}


def read_category(values: Values) -> None:
    kind = values.layout.table[values.column].kind
    *others, last = SPELLINGS[kind]
    advice = values.how_to_code(f'1 = "{others[0]}"')

    def parse(text: str) -> Parsed | None:
        if meaning := _MEANINGS[kind].get(heading(key(text))):
            return (meaning,)
        if is_missing(text) or (kind == "sex" and key(text) == "u"):
            return None
        if kind in ("sex", "residence") and is_throughout(values, text):
            values.flag("warning", f"The rows are not broken down by {kind}, so it is unknown.", text)
            return None
        if kind == "sex" and key(text).isdigit():
            raise ValueProblem(f"The sex is a code, and the file does not say which is male. {advice}")
        raise ValueProblem(f"This is not {', '.join(others)} or {last}. {advice}")

    values.read_each(parse, list(values.rows))
    _require_agreement(values, _MEANINGS[kind])


def read_lists(values: Values) -> None:
    lists = values.stage.other_lists

    def parse(text: str) -> Parsed | None:
        if bits := parse_lists(key(text), lists):
            return (bits,)
        if is_missing(text):
            return None
        others = f", nor {' or '.join(lists)}, nor several joined by +" if lists else ""
        advice = values.how_to_code('1 = "LR"')
        raise ValueProblem(
            f"This is not LR, CS or both{others}. {advice} Name a further list under `other_lists`."
        )

    values.read_each(parse, list(values.rows))
    _require_agreement(values, dict.fromkeys(REGISTER.split(), "LR") | dict.fromkeys(SURVEY.split(), "CS"))


def _require_agreement(values: Values, meanings: dict[str, str]) -> None:
    """A mapping written for other files must not quietly overrule this file's own labels."""
    codes = values.layout.settings.codes.get(values.column, {})
    for code, label in values.layout.labels(values.column).items():
        own, mapped = meanings.get(heading(label)), meanings.get(heading(codes.get(code, "")))
        if own and mapped and own != mapped:
            cause = f"The file labels {code} as {own}, but the mapping has it as {mapped}."
            values.stage.problems.append(values.layout.problem("error", cause, values.column))


def is_throughout(values: Values, text: str) -> bool:
    """Whether the text says `all`, and the column says nothing else."""
    return says_total(values.column, text) and all(
        is_missing(other) or says_total(values.column, other) for other in values.rows
    )
