"""Which street a typed name means."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from routing.files.text import squeeze, words

WORDS_BY_SHORT_FORM = (
    "burgemeester burg burgem bgm, dokter dr doctor, dominee ds, meester mr, professor prof, sint st, ingenieur ir, "
    "prins pr prinses, koning kon koningin, generaal gen, pastoor past, wethouder weth, monseigneur mgr, "
    "jonkheer jhr, president pres, minister min, admiraal adm, kapitein kapt, kolonel kol, luitenant lt, "
    "gebroeders gebr, mevrouw mevr, verlengde verl, gedempte ged, nieuwe nw nwe, van v, de den der d, t het, "
    "vande vd, nz noordzijde, zz zuidzijde, oz oostzijde, wz westzijde, "
    "1e eerste, 2e tweede, 3e derde, 4e vierde, 5e vijfde, 6e zesde"
)
FULL_WORDS = {word: group.split()[0] for group in WORDS_BY_SHORT_FORM.split(",") for word in group.split()}
FULL_ENDINGS = {
    **{"str": "straat", "strt": "straat", "strj": "strjitte", "ln": "laan", "wg": "weg", "pln": "plein", "pl": "plein"},
    **{"kd": "kade", "dk": "dijk", "gr": "gracht", "sngl": "singel", "plts": "plantsoen", "plnts": "plantsoen"},
    **{"pd": "pad", "hf": "hof", "stg": "steeg", "blvd": "boulevard"},
}
SHORT_ENDING = re.compile(f"({'|'.join(FULL_ENDINGS)})$")
ORDINAL = re.compile(r"(?<=\d)(ste|de)$")
SIDE = re.compile(r"noord|noard|zuid|sud|oost|east|west|[nzow]z$")
SILENT_LETTER = re.compile(r"(?<=s)s|(?<=e)n(?=laan|straat|weg|hof|plein|pad)")
SHORTEST_CORRECTED = 5
LONG_NAME = 16
LEAST_LIKENESS = 70


class Street(NamedTuple):
    id: int
    name: str
    town: str
    region: str


@lru_cache(maxsize=65_536)
def full_words(name: str) -> tuple[str, ...]:
    """With titles, ordinals and endings in one form, so that "Burg. Smitstr." is "Burgemeester Smitstraat"."""
    return tuple(map(_full_word, words(name)))


@lru_cache(maxsize=65_536)
def street_key(name: str) -> str:
    return "".join(full_words(name)).replace("ij", "y")


@lru_cache(maxsize=65_536)
def _full_word(word: str) -> str:
    if word[0].isdigit():
        return ORDINAL.sub("e", word).lstrip("0") or "0"
    return FULL_WORDS.get(word) or SHORT_ENDING.sub(lambda short: FULL_ENDINGS[short[0]], word)


class Streets:
    """The streets of a town, or of a postcode."""

    def __init__(self, streets: Iterable[Street]) -> None:
        self.all = list(streets)
        self._keys = [street_key(street.name) for street in self.all]

    def spelled(self, typed: str) -> list[Street]:
        return self._by_key.get(street_key(typed), [])

    def respelled(self, typed: str) -> list[Street]:
        """Those that sound the same, as Dorpstraat and Dorpsstraat do."""
        return self._by_sound.get(_sound(street_key(typed)), [])

    def shortened(self, typed: str) -> list[Street]:
        """Those that differ from the typed name by initials and cut-off words."""
        mine = full_words(typed)
        alike = self._ending_as(typed) if len(mine) > 1 else []
        return [street for street in alike if _abbreviates(mine, full_words(street.name))]

    def mistyped(self, typed: str) -> list[Street]:
        """The nearest, if one slip of the finger away, or two in a long name."""
        close = self._within(typed, 2 if len(street_key(typed)) >= LONG_NAME else 1)
        nearest = [street for street, errors in close.items() if errors == min(close.values())]
        return [s for s in nearest if len(squeeze(s.name)) >= SHORTEST_CORRECTED and _same_marks(typed, s.name)]

    def recognisable(self, typed: str) -> list[Street]:
        """Looser, for where the postcode bears the street out: first names and titles may be missing too."""
        alike = [*self._within(typed, max(1, len(street_key(typed)) // 5)), *self.shortened(typed)]
        alike += self.with_other_start(typed)
        return [street for street in dict.fromkeys(alike) if _same_marks(typed, street.name)]

    def with_other_start(self, typed: str) -> list[Street]:
        """Those with more or fewer words in front, as Kockstraat is to Burgemeester de Kockstraat."""
        return [s for s in self._ending_as(typed) if _ends_with(typed, s.name) or _ends_with(s.name, typed)]

    def resembling(self, typed: str, most: int = 5) -> list[Street]:
        """For a person to choose from."""
        key = street_key(typed)
        alike = process.extract(key, self._keys, scorer=fuzz.ratio, score_cutoff=LEAST_LIKENESS, limit=most)
        return [self.all[index] for _, _, index in alike]

    def _within(self, typed: str, most: int) -> dict[Street, int]:
        """Counted on the letters as typed too, since a slip in "Oude Djik" or "Hte Plein" changes the key by more."""
        close: dict[Street, int] = {}
        for mine, theirs in ((street_key(typed), self._keys), (squeeze(typed), self._letters)):
            for _, errors, index in process.extract(mine, theirs, scorer=OSA.distance, score_cutoff=most, limit=None):
                close[self.all[index]] = min(errors, close.get(self.all[index], most))
        return close

    def _ending_as(self, typed: str) -> list[Street]:
        """A quick sieve: those that end in the last typed word."""
        ending = street_key(" ".join(full_words(typed)[-1:]))
        return [street for street, key in zip(self.all, self._keys, strict=True) if key.endswith(ending)]

    @cached_property
    def _letters(self) -> list[str]:
        return [squeeze(street.name) for street in self.all]

    @cached_property
    def _by_key(self) -> dict[str, list[Street]]:
        return self._grouped(self._keys)

    @cached_property
    def _by_sound(self) -> dict[str, list[Street]]:
        return self._grouped(map(_sound, self._keys))

    def _grouped(self, keys: Iterable[str]) -> dict[str, list[Street]]:
        groups: dict[str, list[Street]] = {}
        for street, key in zip(self.all, keys, strict=True):
            groups.setdefault(key, []).append(street)
        return groups


def _sound(key: str) -> str:
    return SILENT_LETTER.sub("", key)


def _abbreviates(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    if len(a) != len(b) or a[-1] != b[-1]:
        return False
    differing = [sorted(pair, key=len) for pair in zip(a, b, strict=True) if len(set(pair)) > 1]
    return all(full.isalpha() and full.startswith(short) for short, full in differing)


def _ends_with(whole: str, part: str) -> bool:
    mine, last = full_words(whole), street_key(part)
    endings = (street_key(" ".join(mine[start:])) for start in range(len(mine)))
    return len(last) >= SHORTEST_CORRECTED and last in endings


def _same_marks(a: str, b: str) -> bool:
    """A number or a side tells streets apart, however short: Vaart NZ is across the canal from Vaart ZZ."""
    a, b = street_key(a), street_key(b)
    sides_a, sides_b = SIDE.findall(a), SIDE.findall(b)
    return re.findall(r"\d+", a) == re.findall(r"\d+", b) and (sides_a == sides_b or not (sides_a and sides_b))
