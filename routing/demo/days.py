"""Made-up days of bookings. The same date, size and seed give the same day."""

import datetime as dt
from collections.abc import Mapping
from random import Random
from typing import TypeVar

import numpy as np

from routing.demo.demand import KM_A_DEGREE, demand
from routing.model.booking import Aid, Booking
from routing.model.place import Location, Point
from routing.roads.built_in.facts import on_land

# Outings: there in the morning, and home before or after dinner. Each peak is (hour, spread in hours): weight.
PEAKS = {(10.0, 1.2): 36, (13.0, 1.5): 16, (16.5, 1.3): 28, (20.3, 1.2): 20}
FIRST_HOUR, LAST_HOUR = 6.5, 23.5
AIDS = {Aid.NONE: 50, Aid.ROLLATOR: 29, Aid.FOLDING_WHEELCHAIR: 10, Aid.WHEELCHAIR: 8, Aid.SCOOTER: 3}
PERSONS = {1: 72, 2: 25, 3: 3}
ARRIVE_BY_CHANCE, GUIDE_DOG_CHANCE, FRONT_SEAT_CHANCE, SOLO_CHANCE = 0.08, 0.01, 0.03, 0.015
SCATTER_KM = 0.4  # around the middle of a postcode

# Dutch for example, test, invented, fiction and so on, so that nobody takes them for real.
SURNAMES = ("Voorbeeld", "van Proef", "Verzonnen", "de Fictie", "Bedacht", "ter Oefening", "van Demo", "Denkbeeld")
STREETS = ("Voorbeeldstraat", "Proeflaan", "Verzonnen Dreef", "Fictieplein", "Oefenweg", "Demohof")
NOTES = {
    "": 90,
    "Graag twee keer aanbellen": 3,
    "Wacht in de hal": 3,
    "Slechthorend": 2,
    "Neemt een koffer mee": 2,
}

Choice = TypeVar("Choice")


def made_up_day(date: dt.date, rides: int, seed: int = 0) -> list[Booking]:
    random = Random(f"{date} {seed}")
    ends = _ends(rides, np.random.default_rng(random.getrandbits(64)), random)
    return [
        _booking(f"D{date:%m%d}-{number + 1:05d}", date, ends[number], ends[rides + number], random)
        for number in range(rides)
    ]


def _ends(rides: int, draws: np.random.Generator, random: Random) -> list[Location]:
    """All pickups, then all drop-offs."""
    areas, km, weights = demand()
    origins = draws.choice(len(areas), rides, p=weights).tolist()
    chosen = origins + [draws.choice(len(areas), p=demand().destinations(origin)[0]) for origin in origins]
    doors = ((km[chosen] + draws.uniform(-SCATTER_KM, SCATTER_KM, (len(chosen), 2))) / KM_A_DEGREE).round(5)
    return [
        Location(
            Point(*door) if dry else areas[index].point,
            f"{random.choice(STREETS)} {random.randint(1, 120)}",
            areas[index].postcode,
            areas[index].town,
        )
        for index, door, dry in zip(chosen, doors.tolist(), on_land(*doors.T), strict=True)
    ]


def _booking(reference: str, date: dt.date, origin: Location, destination: Location, random: Random) -> Booking:
    time, aid = _time(random), _pick(AIDS, random)
    return Booking(
        reference,
        date,
        time,
        origin,
        destination,
        arrive_by=time.hour >= 9 and random.random() < ARRIVE_BY_CHANCE,
        persons=_pick(PERSONS, random),
        aid=aid,
        guide_dog=aid == Aid.NONE and random.random() < GUIDE_DOG_CHANCE,
        front_seat=aid != Aid.WHEELCHAIR and random.random() < FRONT_SEAT_CHANCE,
        solo=random.random() < SOLO_CHANCE,
        passenger=f"{random.choice('ABCDEFGHJKLMNPRSTW')}. {random.choice(SURNAMES)}",
        phone=f"06-0000{random.randrange(10_000):04d}",  # no mobile number starts with 060
        notes=_pick(NOTES, random),
    )


def _time(random: Random) -> dt.time:
    while not FIRST_HOUR <= (hour := random.gauss(*_pick(PEAKS, random))) <= LAST_HOUR:
        pass
    return dt.time(*divmod(5 * round(12 * hour), 60))


def _pick(weights: Mapping[Choice, int], random: Random) -> Choice:
    return random.choices(list(weights), list(weights.values()))[0]
