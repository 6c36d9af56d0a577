from dataclasses import dataclass

from routing.model.place import Point

LEAST_KW, MOST_KW = 1, 2000


@dataclass(frozen=True, slots=True)
class Charger:
    id: str
    point: Point
    kw: float
    name: str = ""
