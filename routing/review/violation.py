from dataclasses import dataclass

from routing.errors import Message

# Faults that have no setting of their own are named by these.
STOPS = "stops"  # the stops do not make a route
BOOKINGS = "bookings"  # a booking is missing, doubled or unknown
BASE = "base"
DRIVING_TIME = "driving_time"
ARRIVE_BY = "arrive_by"
FRONT_SEAT = "front_seat"
SOLO = "solo"
PASSENGER_ORDER = "passenger_order"
VEHICLE_LIMITS = "vehicle_limits"
FEE = "fee"
CHARGER = "charger"
OPENING_HOURS = "opening_hours"


@dataclass(frozen=True, slots=True)
class Violation:
    """One broken rule, and by how much."""

    route: str  # empty when the fault is in no one route
    booking: str  # empty when it is the whole route's
    rule: str  # the setting's key, or one of the names above
    message: Message
    excess: float = 1  # in the rule's unit: minutes, km an hour, places, routes or cents

    @property
    def can_be_overruled(self) -> bool:
        """A planner may accept a late pickup, but not a passenger who is never dropped off."""
        return self.rule not in (STOPS, BOOKINGS, BASE, FEE)

    def __str__(self) -> str:
        return f"{self.route}: {self.message}" if self.route else str(self.message)
