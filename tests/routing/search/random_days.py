import datetime as dt
import random
from dataclasses import replace

import numpy as np

from routing.day.encoded_day import EncodedDay
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Sites
from routing.model.booking import Aid
from routing.model.rules import Rules
from tests.line_world import fleet_at, ride


def random_case(seed, ride_count):
    """Rides that nearly fit together, under rules that each bind now and then."""
    draw = random.Random(seed)
    rules = Rules(
        pickup_early_minutes=draw.choice([0, 15, 40]),
        pickup_late_minutes=draw.choice([5, 15, 40]),
        max_ride_factor=draw.choice([1.25, 1.5, 3]),
        max_shift_minutes=draw.choice([260, 540, 540]),
        max_work_stretch_minutes=draw.choice([90, 120, 180, 330]),
        break_minutes=draw.choice([10, 30]),
        pooling=draw.random() < 0.9,
        cleaning_minutes=draw.choice([0, 0, 7]),
        min_hourly_paid_km=draw.choice([0, 0, 25]),
    )
    bookings, time = [], dt.datetime(2027, 3, 9, 8)
    for number in range(ride_count):
        time += dt.timedelta(minutes=draw.choice([3, 10, 50, 70, 100]))
        needs = {flag: draw.random() < 0.12 for flag in ("arrive_by", "guide_dog", "front_seat", "solo")}
        aid, persons = draw.choice(list(Aid)), draw.randint(1, 3)
        bookings.append(ride(str(number), f"{time:%H:%M}", 0, 1, aid=aid, persons=persons, **needs))
    fleet = fleet_at(0, 0, 0)
    fleet = replace(fleet, bases=(replace(fleet.bases[0], vehicles=("car",)), *fleet.bases[1:]))
    x, y = np.array([[draw.uniform(0, 2200) for _ in range(2 * ride_count + 3)] for _ in "xy"])
    uphill = np.maximum(0, x - x[:, None]) / 5  # so that there and back differ
    seconds = np.ceil(np.hypot(x - x[:, None], y - y[:, None]) + uphill).astype(int)
    day = EncodedDay(
        bookings, fleet.bases, rules, Sites(bookings, fleet, GivenMatrix(seconds, 20 * seconds), rules=rules)
    )
    return day, (bookings, fleet.bases, rules, seconds, 20 * seconds)
