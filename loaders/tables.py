"""The input tables and their columns: what each holds, and the other headings that it goes by."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """`kind` names its reader in `staging.kinds`. A required column may have no empty cell."""

    name: str
    kind: str
    meaning: str
    required: bool = False
    synonyms: str = ""


@dataclass(frozen=True)
class Table:
    """`labels` say what a row is about, so a total row is marked in one of them. It sums `measure`."""

    name: str
    row: str
    columns: tuple[Column, ...]
    labels: tuple[str, ...]
    measure: str | None = None

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


_YEAR = Column("year", "year", "The round's calendar year", synonyms="survey_year")
_AREA = Column(
    "area", "code", "The area's code", True, "area_code area_id area_no area_number sample_area psu"
)
_PROVINCE = Column("province", "code", "The province, for which figures are reported", True, "province_name")
_STRATUM = Column("stratum", "code", "The stratum's code within its province", True, "strata stratum_code")
_EVENT = Column("event", "event", "birth or death", True, "event_type type_of_event")
_SEX = Column("sex", "sex", "male or female; empty if unknown", synonyms="gender")
_RESIDENCE = Column(
    "residence", "residence", "resident, visitor or absent", synonyms="residence_status resident_status"
)
_AGES = "age_group agegroup age_years age_in_years"
_COUNTS = "n freq frequency"

_TABLES = (
    Table(
        "rounds",
        "a round's settings",
        (
            Column("year", "year", _YEAR.meaning, True),
            Column("false_nonmatch_share", "share", "The share of non-matches taken as false; 0 if empty"),
            Column(
                "gap_match_share", "share", "The share of a survey gap taken as registered; 0.75 if empty"
            ),
            Column("estimator", "estimator", "chandra-deming (if empty), chapman or pooled-by-stratum"),
            Column("simulated", "yes_no", "yes if the cards are not real"),
            Column("matched", "yes_no", "yes if the cards were matched, even though no pair was found"),
        ),
        ("year",),
    ),
    Table(
        "population",
        "people counted by the survey",
        (
            _YEAR,
            _AREA,
            _SEX,
            Column("age", "age", "Completed years or a group; empty if unknown", synonyms=_AGES),
            Column(
                "count",
                "people",
                "People or person-years; 1 if empty",
                synonyms=f"{_COUNTS} population pop persons people person_years",
            ),
            _RESIDENCE,
        ),
        ("year", "area", "sex", "age", "residence"),
        "count",
    ),
    Table(
        "survey_gaps",
        "events that the survey's reference period lost",
        (_YEAR, _AREA, _EVENT, Column("count", "amount", "The events lost", True, f"{_COUNTS} gap")),
        ("year", "area", "event"),
        "count",
    ),
    Table(
        "raising_factors",
        "a factor to use in place of the derived one",
        (
            _YEAR,
            Column("deck", "deck", "PC, LR, CS or AN", True),
            _AREA,
            Column("event", "raised", "birth or death; population in deck PC", True),
            Column("factor", "factor", "The raising factor", synonyms="raising_factor"),
            Column("factor_before_extension", "factor", "The factor for events before the area's extension"),
        ),
        ("year", "deck", "area", "event"),
    ),
    Table(
        "events",
        "a card: one system's report of a birth or death",
        (
            Column("card", "reference", "The card's code", synonyms="card_no card_id card_number"),
            Column("system", "system", "LR, CS, or both for a matched pair on one row", True),
            _EVENT,
            _AREA,
            Column("year", "year", "The year of the event, if there is no date", synonyms="event_year"),
            Column("date", "date", "The date of the event", synonyms="event_date date_of_event"),
            Column("month", "month", "The month of the event, beside year", synonyms="event_month"),
            Column("day", "day", "The day of the event, beside year and month", synonyms="event_day"),
            _SEX,
            Column("age", "age", "Age at death, in years or a group", synonyms=f"{_AGES} age_at_death"),
            Column(
                "mother_age",
                "mother_age",
                "The mother's age at the birth, in years or a group",
                synonyms="mothers_age age_of_mother maternal_age motherage mother_age_group",
            ),
            Column("parity", "parity", "The birth's order, from 1", synonyms="birth_order"),
            _RESIDENCE,
            Column("count", "cards", "The number of such cards; 1 if empty", synonyms="freq frequency"),
            Column(
                "match", "match", "The same on both cards of a pair", synonyms="match_id match_no pair_id"
            ),
            Column("name", "text", "The name of the child or the deceased"),
            Column("head_name", "text", "The household head's name", synonyms="head_of_household"),
            Column("household", "reference", "The household's code", synonyms="household_id household_no"),
            Column("address", "text", "The address"),
        ),
        ("card", "system", "event", "area", "year", "date", "month", "sex", "age", "mother_age"),
        "count",
    ),
    Table(
        "strata",
        "a stratum",
        (
            _PROVINCE,
            _STRATUM,
            Column("name", "text", "The stratum's name", synonyms="stratum_name"),
            Column("population", "size", "Its whole population", synonyms="pop stratum_population"),
            Column("domain", "code", "The same for strata that are collapsed for variances"),
            Column("clusters", "clusters", "The number of areas in its frame"),
        ),
        ("province", "stratum"),
        "population",
    ),
    Table(
        "areas",
        "a sample area",
        (
            _AREA,
            _PROVINCE,
            _STRATUM,
            Column("systems", "systems", "LR+CS, LR or CS", True, "system"),
            Column("name", "text", "The area's name", synonyms="area_name"),
            Column("type", "code", "Its type, such as urban or rural", synonyms="area_type"),
            Column("population", "size", "Its population", synonyms="pop area_population"),
            Column("weight", "factor", "Its weight, in place of population", synonyms="sampling_weight"),
            Column("population_before_extension", "size", "Its population before it was extended"),
            Column("extended_on", "date", "The date of the extension"),
        ),
        ("area", "province", "stratum"),
        "population",
    ),
)
# In the order of reading: the years in earlier tables settle two-digit years in later ones.
TABLES = {table.name: table for table in _TABLES}

# Columns that are folded into `age`, and those into `sex` and `count`.
AGE_PARTS = {
    "age_unit": "age_units unit_of_age",
    "age_months": "age_in_months",
    "age_days": "age_in_days",
}
SEX_COUNTS = {
    "male": "males m men male_count count_male male_population population_male পুরুষ مرد",
    "female": "females f women female_count count_female female_population population_female মহিলা নারী خواتین",
    "unknown_sex": "sex_unknown unknown not_stated",
}


def folded_columns(table: Table) -> dict[str, str]:
    return {"events": AGE_PARTS, "population": AGE_PARTS | SEX_COUNTS}.get(table.name, {})
