"""The names that people's tables give to what the demographic services need."""

import re

from pgedb.loaders.text import fold

# Written in lower case with no punctuation, the likeliest first.
NAMES = {
    "age": "age agegroup agegrp agestart startage agefrom ages ageband ageinterval ageyears exactage x "
    "motherage mothersage ageofmother agex",
    "mx": "mx nmx deathrate deathrates asdr agespecificdeathrate mortalityrate mortality m rate estimate "
    "centraldeathratemxn",
    "qx": "qx nqx q0 q imr infantmortalityrate probabilityofdying probabilityofdyingqxn",
    "deaths": "deaths death ndx dx d",
    "births": "births livebirths birth nbx bx b",
    "population": "population pop personyears exposure exposures nnx nx midyearpopulation people persons",
    "people": "population pop count people persons number n percent percentage share proportion nnx nx "
    "estimate",
    "women": "women womanyears womenyears femalepopulation females population pop personyears exposure "
    "nnx nx",
    "female_births": "femalebirths birthsfemale daughters girls",
    "asfr": "asfr fx nfx fertilityrate agespecificfertilityrate fertility f rate estimate",
    "asfr_female": "asfrfemale femaleasfr asfrf maternityrate maternity fxf nfxf mx",
    "lx": "lx survivors numberofsurvivorslx",
    "ex": "ex lifeexpectancy expectationoflifeex",
    "nLx": "nlx 5lx nlxfemale femalenlx personyearslived",
    "net_maternity": "netmaternity netmaternityrate",
    "migrants": "migrants netmigrants netmigration migration",
    "first_count": "pop1 population1",
    "last_count": "pop2 population2",
    "first_date": "date1",
    "last_date": "date2",
    "year": "year",
    "growth_rate": "growthrate r",
    "measure": "measure indicator",
    "value": "value estimate",
}
COUNTS = (
    "migrants",
    "deaths",
    "births",
    "female_births",
    "population",
    "people",
    "women",
    "first_count",
    "last_count",
    "nLx",
    "lx",
)
RATES = ("mx", "asfr")
LABELS = (
    "source", "country", "region", "state", "province", "district", "location", "residence",
    "series", "basis", "period", "first_year", "last_year", "year", "sex",
)  # fmt: skip
# The columns that `--province` picks by, the likeliest first.
PLACES = ("province", "location", "country", "region", "state", "district")
_SEXES = {
    "male": "male males m men 1 mle sex_mle",
    "female": "female females f women 2 fmle sex_fmle",
    "both": "both both_sexes b total t all persons btsx sex_btsx",
}
_MULTIPLIER = re.compile(r"(?:per|x)(100000|10000|1000|thousand)(?:women|population)?$|^(1000)(?=n?[mqf]x)")


def find_column(columns: list[str], role: str) -> tuple[str, float] | None:
    """The column that plays this role, and the number of people that its name says it is given for."""
    found: dict[str, tuple[str, float]] = {}
    for column in columns:
        name, per = re.sub(r"[^a-z0-9]", "", column.lower()), 1.0
        if multiplier := _MULTIPLIER.search(name):
            name = _MULTIPLIER.sub("", name) or ("rate" if role in RATES else "")
            per = float(multiplier[1].replace("thousand", "1000") if multiplier[1] else multiplier[2])
        found.setdefault(name, (column, per))
    return next((found[name] for name in NAMES[role].split() if name in found), None)


def sex_named(text: str) -> str | None:
    word = fold(text).rstrip(".").replace(" ", "_")
    return next((sex for sex, spellings in _SEXES.items() if word in spellings.split()), None)
