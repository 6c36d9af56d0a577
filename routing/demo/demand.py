"""Where made-up rides start and end: in proportion to population, and more often near than far."""

import math
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from routing.addresses.builtin import Area, built_in_areas
from routing.model.bounds import METRES_A_DEGREE
from routing.roads.built_in.facts import on_land, places

WADDEN_ISLANDS = ("179", "888", "889", "916")  # starts of postcodes; a ferry can make a ride too long for a shift
PEOPLE_A_POSTCODE = (300, 10_000)  # the table of places misses hamlets, and counts some districts twice
KM_A_DEGREE = np.array([1, math.cos(math.radians(52.1))]) * METRES_A_DEGREE / 1000  # of latitude and longitude

# As the crow flies. Shorter rides fall to local transport schemes; the decay gives about 50 km by road.
SHORTEST_KM, LONGEST_KM, DECAY_KM = 12, 180, 22


class Demand(NamedTuple):
    areas: tuple[Area, ...]
    km: NDArray[np.float64]  # each area's position on a flat map
    weights: NDArray[np.float64]  # each area's part of all pickups

    def destinations(self, origin: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Per area, the chance that a ride from `origin` ends there, and the straight km to it."""
        distances = np.hypot(*(self.km - self.km[origin]).T)
        pull = self.weights * np.exp(-distances / DECAY_KM) * (distances >= SHORTEST_KM) * (distances <= LONGEST_KM)
        return pull / pull.sum(), distances


@cache
def demand() -> Demand:
    candidates = [area for area in built_in_areas() if not area.postcode.startswith(WADDEN_ISLANDS)]
    dry = on_land(*np.array([area.point for area in candidates]).T)
    areas = tuple({area.postcode: area for area, keep in zip(candidates, dry, strict=True) if keep}.values())
    km = np.array([area.point for area in areas]) * KM_A_DEGREE

    # The two tables spell towns differently, so a place counts for the town of the postcode nearest to it.
    towns = [(area.town, area.province) for area in areas]
    _, nearest = scipy.spatial.KDTree(km).query(np.array([place.point for place in places()]) * KM_A_DEGREE)
    population: Counter[tuple[str, str]] = Counter()
    for place, index in zip(places(), nearest, strict=True):
        population[towns[index]] += place.population
    postcodes = Counter(towns)
    people = np.clip([population[town] / postcodes[town] for town in towns], *PEOPLE_A_POSTCODE)
    return Demand(areas, km, people / people.sum())
