from dataclasses import dataclass

from routing.model.place import Point

LEAST_KW, MOST_KW = 1, 2000


@dataclass(frozen=True, slots=True)
class Charger:
    id: str
    point: Point
    kw: float
    name: str = ""

    def is_served_by(self, present: "Charger | None") -> bool:
        """Whether a charge that was planned here can go ahead, given the charger that has this id now."""
        return present is not None and present.point == self.point and present.kw >= self.kw
