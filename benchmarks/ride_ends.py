from pathlib import Path

from routing.files.bookings import read_bookings
from routing.model.place import Point


def ride_ends(bookings: Path) -> list[Point]:
    """From and to of each booking, in file order."""
    ends = (end.point for booking in read_bookings(bookings) for end in (booking.origin, booking.destination))
    return [point for point in ends if point]
