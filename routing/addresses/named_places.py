"""Finds hospitals, care homes and stations by name. They are only ever offered, since a name is no sure address."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import scipy
from rapidfuzz import process
from rapidfuzz.distance import OSA

from routing.addresses.builtin import built_in_areas
from routing.addresses.parse import TypedAddress
from routing.addresses.remarks import REMARK_WORDS
from routing.addresses.result import Candidate
from routing.addresses.towns import DISTRICTS, Town, Towns
from routing.files.text import words
from routing.model.bounds import metres_between
from routing.model.place import Point
from routing.roads.landmarks import Landmark, LandmarkKind

KINDS_BY_WORD = {
    **dict.fromkeys(("ziekenhuis", "zkh", "polikliniek", "kliniek", "hospital"), LandmarkKind.HOSPITAL),
    **dict.fromkeys(("woonzorgcentrum", "zorgcentrum", "wzc", "huize", "hospice"), LandmarkKind.CARE_HOME),
    **dict.fromkeys(("verpleeghuis", "verzorgingshuis", "bejaardentehuis"), LandmarkKind.CARE_HOME),
    **dict.fromkeys(("station", "treinstation", "ns", "cs"), LandmarkKind.STATION),
    **dict.fromkeys(("vliegveld", "luchthaven", "airport"), LandmarkKind.AIRPORT),
}
FILLERS = {"de", "den", "der", "het", "t", "s", "van", "en", "st", "sint", "stichting", "locatie", *REMARK_WORDS}
VAGUE_WORDS = {*DISTRICTS, "centraal", "medisch"}
IN_TOWN_M, NEAR_TOWN_M = 2_500, 10_000  # from the middle of one of its postcodes
SHORTEST_CORRECTED = 6
MOST_OFFERED = 5


class Name(NamedTuple):
    """One of a place's names, for comparing."""

    words: frozenset[str]  # without those that say what kind of place it is
    town_words: frozenset[str]
    kind: str
    candidate: Candidate


class NamedPlaces:
    def __init__(self, read_landmarks: Callable[[], Iterable[Landmark]], towns: Towns) -> None:
        """They are read when first needed, which on most days is never."""
        self._read_landmarks, self._towns = read_landmarks, towns

    def matching(self, typed: TypedAddress) -> list[Candidate]:
        """The likeliest first."""
        all_words = _words(" ".join([typed.line, *typed.towns]))
        kinds = {KINDS_BY_WORD[word] for word in all_words if word in KINDS_BY_WORD}
        asked = frozenset(self._corrected(word) for word in _telling(all_words))
        given = self._towns.at(typed.postcode) or [town for text in typed.towns for town in self._towns.named(text)]
        towns = given or self._towns.named(" ".join(word for word in words(typed.line) if word not in KINDS_BY_WORD))
        wanted = asked - {word for text in typed.towns if self._towns.called(text) for word in words(text)}

        ranked = []
        for name in dict.fromkeys(name for key in sorted(asked | kinds) for name in self._names.get(key, ())):
            shared = name.words & asked
            is_whole_name = name.words == asked and (name.kind in kinds or not kinds)
            shares_own_word = bool(shared - name.town_words - VAGUE_WORDS)
            fits_the_rest = shared == name.words or wanted <= name.words or bool(kinds)
            by_name = is_whole_name or (shares_own_word and fits_the_rest)
            if not (by_name or name.kind in kinds):
                continue
            town_m = _metres_from(name.candidate.point, towns)
            by_kind = name.kind in kinds and (town_m <= IN_TOWN_M or name.town_words <= asked)
            if (by_name or by_kind) and not (given and town_m > NEAR_TOWN_M):
                other_kind = bool(kinds) and name.kind not in kinds
                ranked.append((other_kind, not by_name, -len(shared), len(name.words), town_m, name.candidate))
        return list(dict.fromkeys(candidate for *_, candidate in sorted(ranked)))[:MOST_OFFERED]

    def _corrected(self, word: str) -> str:
        if word in self._names or len(word) < SHORTEST_CORRECTED:
            return word
        nearest, _, _ = process.extractOne(word, self._keys, scorer=OSA.distance, score_cutoff=1) or (word, 0, 0)
        return nearest

    @cached_property
    def _keys(self) -> list[str]:
        return list(self._names)

    @cached_property
    def _names(self) -> dict[str, list[Name]]:
        """By each of their words, and by their kind. A place that is drawn twice, or is on two maps, counts once."""
        distinct = {(mark.names[0], round(mark.lat, 2), round(mark.lon, 2)): mark for mark in self._read_landmarks()}
        landmarks, names = list(distinct.values()), defaultdict(list)
        for landmark, nearest_town in zip(landmarks, _nearest_towns(landmarks), strict=True):
            candidate = _candidate(landmark, landmark.town or nearest_town)
            for spelling in _spellings(landmark):
                name = Name(_telling(spelling), _telling(words(candidate.town)), landmark.kind, candidate)
                for key in (*name.words, name.kind):
                    names[key].append(name)
        return dict(names)


def _words(text: str) -> list[str]:
    return words(text.casefold().replace("ziekenhuis", " ziekenhuis "))  # often written as one word with the name


def _telling(some_words: Iterable[str]) -> frozenset[str]:
    return frozenset(word for word in some_words if not (word in KINDS_BY_WORD or word in FILLERS or word.isdigit()))


def _spellings(landmark: Landmark) -> list[list[str]]:
    """Hospitals also go by their initials, which the map seldom has."""
    spellings = [_words(name) for name in landmark.names]
    initials = "".join(word[0] for word in spellings[0] if word not in FILLERS)
    return [*spellings, [initials]] if landmark.kind == LandmarkKind.HOSPITAL and len(initials) > 2 else spellings


def _candidate(landmark: Landmark, town: str) -> Candidate:
    name = landmark.names[0]
    if landmark.kind == LandmarkKind.STATION and "station" not in name.casefold():
        name = f"Station {name}"
    return Candidate(Point(landmark.lat, landmark.lon), town, landmark.postcode, landmark.address, name=name)


def _nearest_towns(landmarks: list[Landmark]) -> list[str]:
    if not landmarks:
        return []

    areas, lon_scale = built_in_areas(), math.cos(math.radians(52))
    tree = scipy.spatial.KDTree([(area.point.lat, area.point.lon * lon_scale) for area in areas])
    _, nearest = tree.query([(landmark.lat, landmark.lon * lon_scale) for landmark in landmarks])
    return [areas[number].town for number in nearest]


def _metres_from(point: Point, towns: list[Town]) -> float:
    return min((metres_between(point, area.point) for town in towns for area in town.areas), default=math.inf)
