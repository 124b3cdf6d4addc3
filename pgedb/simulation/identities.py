"""Simulated South Asian names, households and addresses, and the slips made in reporting them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Texts = NDArray[np.object_]


def _words(text: str) -> Texts:
    return np.array(text.split(), dtype=object)


_MEN = _words(
    "Ali Ahmad Hussain Aslam Akram Iqbal Rashid Bashir Nazir Karim Rahim Yusuf Anwar Sharif Rafiq Siddiq "
    "Latif Hanif Hamid Majid Saleem Nasir Ashraf Arshad Akbar Asghar Afzal Sadiq Ismail Ibrahim Yaqub Ayub "
    "Farooq Mahmood Masood Khalid Tariq Javed Jamal Kamal Habib Aziz Ghafoor Sattar Jabbar Qadir Wahid"
)
_WOMEN = _words(
    "Fatima Ayesha Zainab Khadija Amina Maryam Rashida Hamida Naseem Shamim Parveen Nasreen Razia Sakina "
    "Halima Karima Rahima Salma Saleema Jamila Sughra Kubra Zubaida Safia Sufia Rabia Rukhsana Shahida "
    "Zahida Khurshid Mumtaz Anwara Rokeya Nurjahan Bilqis Kulsoom Hajra Hanifa Majida Sharifa"
)
_FAMILIES = _words(
    "Khan Sheikh Malik Chaudhry Shah Qureshi Ansari Butt Mirza Awan Mia Mondal Sarkar Biswas Molla Talukdar"
)
_MALE_PREFIXES = _words("Muhammad Muhammad Muhammad Abdul Ghulam")
_FEMALE_ENDINGS = _words("Bibi Begum Khatun")
_QUARTERS = np.array(
    ["Purbo Para", "Paschim Para", "Masjid Gali", "Bazaar Road", "Mohalla Islampura", "Nai Abadi"],
    dtype=object,
)
_UNNAMED = np.array([None, "Baby", "Not named", "Infant"], dtype=object)
_RESPELLINGS = (
    ("Muhammad", "Mohd."), ("Muhammad", "Mohammed"), ("Muhammad ", ""), (" Bibi", " Begum"), (" Khatun", ""),
    ("Abdul ", "Abdul"), ("ee", "i"), ("oo", "u"), ("i", "ee"), ("u", "o"), ("q", "k"), ("ss", "s"),
    ("z", "j"), ("sh", "s"), ("a", "e"), ("f", "ph"), ("w", "v"),
)  # fmt: skip
_HOUSEHOLD_SIZE = 6
_FAMILIES_IN_AN_AREA = 3


def true_identities(
    rng: np.random.Generator,
    *,
    area: ArrayLike,
    area_population: ArrayLike,
    female: ArrayLike,
    newborn: ArrayLike,
    mother: ArrayLike | None = None,
) -> pd.DataFrame:
    """A name, head's name, household and address for each event. Twins share a value of `mother`.

    A few given names cover most people and an area has three family names, so whole names recur in it.
    """
    area_number = np.unique(np.asarray(area), return_inverse=True)[1]
    households = np.maximum(np.asarray(area_population) // _HOUSEHOLD_SIZE, 1).astype(np.int64)
    number = rng.integers(1, households + 1, size=len(area_number))
    if mother is not None:
        _, firstborn, delivery = np.unique(np.asarray(mother), return_index=True, return_inverse=True)
        number = number[firstborn][delivery]
    homes, home = np.unique(np.column_stack([area_number, number]), axis=0, return_inverse=True)

    local_families = rng.choice(_FAMILIES, size=(area_number.max(initial=0) + 1, _FAMILIES_IN_AN_AREA))
    family = local_families[homes[:, 0], rng.integers(_FAMILIES_IN_AN_AREA, size=len(homes))]
    head_name = _mens_names(rng, family)
    household = homes[:, 1].astype(str).astype(object)
    address = "House " + household + ", " + rng.choice(_QUARTERS, size=len(homes))

    womens_names = _popular(rng, _WOMEN, len(home)) + " " + rng.choice(_FEMALE_ENDINGS, size=len(home))
    name = np.where(np.asarray(female), womens_names, _mens_names(rng, family[home]))
    return pd.DataFrame(
        {
            "name": name,
            "head_name": head_name[home],
            "household": household[home],
            "address": address[home],
            "newborn": np.asarray(newborn, dtype=bool),
        }
    )


def reported_identities(
    rng: np.random.Generator, identities: pd.DataFrame, noise: float = 1.0
) -> pd.DataFrame:
    """One system's report of `true_identities`. `noise` multiplies the chance of every slip."""

    def chosen(share: float) -> NDArray[np.bool_]:
        return rng.random(len(identities)) < share * noise

    def column(field: str) -> Texts:
        return identities[field].to_numpy(dtype=object, copy=True)

    fields = {field: column(field) for field in ("name", "head_name", "household", "address")}
    for field, share in (("name", 0.02), ("head_name", 0.05), ("household", 0.04), ("address", 0.04)):
        wrong = chosen(share)
        fields[field][wrong] = rng.choice(column(field), size=wrong.sum())
    for field in ("name", "head_name", "address"):
        for slip, share in ((_respelled, 0.3), (_mistyped, 0.08), (_shortened, 0.05), (_reordered, 0.05)):
            rows = chosen(share)
            draws = rng.random(rows.sum())
            fields[field][rows] = [slip(*pair) for pair in zip(fields[field][rows], draws, strict=True)]
    unnamed = chosen(0.15) & identities["newborn"].to_numpy()
    fields["name"][unnamed] = rng.choice(_UNNAMED, size=unnamed.sum())
    for field, share in (("name", 0.02), ("head_name", 0.03), ("household", 0.1), ("address", 0.1)):
        fields[field][chosen(share)] = None
    return pd.DataFrame(fields, index=identities.index, dtype="str")


def _popular(rng: np.random.Generator, names: Texts, size: int) -> Texts:
    popularity = 1 / np.arange(2, len(names) + 2)
    return rng.choice(names, size=size, p=popularity / popularity.sum())


def _mens_names(rng: np.random.Generator, family: Texts) -> Texts:
    given = _popular(rng, _MEN, len(family))
    prefixed = rng.choice(_MALE_PREFIXES, size=len(family)) + " " + given
    names: Texts = np.where(rng.random(len(family)) < 0.5, prefixed, given + " " + family)
    return names


def _respelled(text: str, draw: float) -> str:
    possible = [change for change in _RESPELLINGS if change[0] in text]
    return text.replace(*possible[int(draw * len(possible))], 1) if possible else text


def _mistyped(text: str, draw: float) -> str:
    place, kind = divmod(int(draw * (len(text) - 1) * 3), 3)
    first, second = text[place : place + 1], text[place + 1 : place + 2]
    return text[:place] + (second, second + first, "n" + second)[kind] + text[place + 2 :]


def _shortened(text: str, draw: float) -> str:
    words = text.split()
    if len(words) > 1:
        del words[int(draw * len(words))]
    return " ".join(words)


def _reordered(text: str, _: float) -> str:
    first, _space, rest = text.partition(" ")
    return f"{rest} {first}".strip()
