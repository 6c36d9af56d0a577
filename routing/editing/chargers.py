"""The few chargers that lie on the way between two places. Only those are worth asking the roads about."""

from collections.abc import Sequence

import numpy as np

from routing.editing.nearby import CROW_METRES_A_SECOND
from routing.model.bounds import METRES_A_DEGREE
from routing.model.charger import Charger
from routing.model.place import Point

ON_THE_WAY, AT_EACH_END = 16, 3
TYPICAL_KWH, TYPICAL_KW = 25, 100  # of a charge and of a taxi, to weigh a slow charger against a detour


class ChargerFinder:
    def __init__(self, chargers: Sequence[Charger]) -> None:
        self.chargers = chargers
        self._lat, self._lon = np.array([charger.point for charger in chargers]).reshape(-1, 2).T
        self._charging_s = 3600 * TYPICAL_KWH / np.minimum([charger.kw for charger in chargers], TYPICAL_KW)

    def between(self, origin: Point | None, destination: Point | None) -> list[Charger]:
        """Those with the least detour as the crow flies, and the nearest to each end. Without positions, all."""
        if origin is None or destination is None:
            return list(self.chargers)
        to_s, on_s = self._crow_s(origin), self._crow_s(destination)
        best = np.argsort(to_s + on_s + self._charging_s, kind="stable")[:ON_THE_WAY]
        nearest = (np.argsort(seconds, kind="stable")[:AT_EACH_END] for seconds in (to_s, on_s))
        return [self.chargers[number] for number in dict.fromkeys(np.concatenate([best, *nearest]).tolist())]

    def _crow_s(self, point: Point) -> np.ndarray:
        degrees = np.hypot(self._lat - point.lat, (self._lon - point.lon) * np.cos(np.radians(point.lat)))
        return degrees * METRES_A_DEGREE / CROW_METRES_A_SECOND
