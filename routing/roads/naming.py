"""Roads by their number or their name. A map holds both in one text, as in "A2;E25 Rijksweg"."""

import re
from collections import defaultdict
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from routing.files.text import squeeze, words
from routing.roads.built_in import facts
from routing.roads.graph.arrays import Flags, Ints
from routing.roads.graph.grid import UNITS_A_DEGREE
from routing.roads.network import Network

NUMBERS = re.compile(r"(?P<numbers>[A-Zs]{1,2} ?\d+[a-z]?(; ?[A-Zs]{1,2} ?\d+[a-z]?)*)( |$)")
MOST_FOUND, MOST_NAMES_TRIED, MOST_TOWN_WORDS = 8, 30, 4
LON_SCALE = 0.61  # of a degree of longitude, in the Netherlands


class FoundRoad(NamedTuple):
    label: str  # its number or its street's name
    town: str  # the nearest to a street; empty for a numbered road
    road_class: int  # the most important that it has
    edges: Ints


@lru_cache(maxsize=16_384)
def numbers_and_street(text: str) -> tuple[tuple[str, ...], str]:
    if not (found := NUMBERS.match(text)):
        return (), text
    return tuple(found["numbers"].replace(" ", "").split(";")), text[found.end() :]


class RoadNames:
    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def texts(self) -> list[str]:
        return self._network.names.tobytes().decode().split("\0")

    def label_of(self, edge: int) -> str:
        numbers, street = numbers_and_street(self.texts[self._network.edges.name[edge]])
        return numbers[0] if numbers else street

    def called(self, label: str) -> Flags:
        """Per edge."""
        named = np.zeros(len(self.texts), np.bool_)
        named[self._texts_by_key.get(squeeze(label), [])] = True
        return named[self._network.edges.name]

    def find(self, query: str) -> list[FoundRoad]:
        """By a number, or by part of a name that a town may follow. Whole names and large roads come first."""
        typed = words(query)
        for town_words in range(min(len(typed), MOST_TOWN_WORDS)):
            name, town = "".join(typed[: len(typed) - town_words]), "".join(typed[len(typed) - town_words :])
            keys = sorted(
                (key for key in self._texts_by_key if name in key), key=lambda key: (key.find(name), len(key))
            )
            found: list[FoundRoad] = []
            for key in keys[:MOST_NAMES_TRIED]:
                found += [road for road in self._roads(key) if squeeze(road.town).startswith(town)]
                if len(found) >= MOST_FOUND:
                    break
            if found:
                return sorted(found, key=lambda road: bool(town) and squeeze(road.town) != town)[:MOST_FOUND]
        return []

    def _roads(self, key: str) -> list[FoundRoad]:
        """A numbered road is one, however long. A street is one for each town that has it."""
        edges, shapes = self._network.edges, self._network.shapes
        own = np.flatnonzero(self.called(key))
        if not len(own):
            return []
        numbers, street = numbers_and_street(self.texts[edges.name[own[0]]])
        number = next((number for number in numbers if squeeze(number) == key), "")
        ends = np.array([edges.first_corner[own], edges.last_corner[own]])
        lat, lon = shapes.lat[ends] / UNITS_A_DEGREE, shapes.lon[ends] / UNITS_A_DEGREE
        _, nearest = _towns().query(np.column_stack([lat.mean(axis=0), lon.mean(axis=0) * LON_SCALE]))
        roads = []
        for place in [None] if number else np.unique(nearest).tolist():  # the largest town first
            here = slice(None) if place is None else nearest == place
            town = "" if place is None else facts.places()[place].name
            roads.append(FoundRoad(number or street, town, int(edges.road_class[own[here]].min()), own[here]))
        return roads

    @cached_property
    def _texts_by_key(self) -> dict[str, list[int]]:
        by_key = defaultdict(list)
        for position, text in enumerate(self.texts):
            numbers, street = numbers_and_street.__wrapped__(text)
            for label in filter(None, (*numbers, street)):
                by_key[squeeze(label)].append(position)
        return dict(by_key)


@cache
def _towns() -> "scipy.spatial.KDTree":
    return scipy.spatial.KDTree([(place.point.lat, place.point.lon * LON_SCALE) for place in facts.places()])
