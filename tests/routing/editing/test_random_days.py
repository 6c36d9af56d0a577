"""A day that keeps changing while the clock runs. `keep_plan` holds every result against the checker."""

import random
from dataclasses import replace

import pytest

from routing.editing.change import pickup_times
from routing.model.booking import Aid
from tests.line_world import fleet_at, kept, moment, planned, ride

SETTINGS = [
    {"min_hourly_paid_km": 30, "boarding_minutes": {}},
    {"max_work_stretch_minutes": 150, "cleaning_minutes": 10},
    {"pooling": False, "max_work_stretch_minutes": 200, "min_hourly_paid_km": 20},
]


def random_ride(chance, key):
    start, end = chance.sample(range(100), 2)
    needs = {"aid": chance.choice(list(Aid)), "solo": chance.random() < 0.1, "arrive_by": chance.random() < 0.3}
    return ride(key, f"{chance.randint(8, 17):02}:{chance.randint(0, 59):02}", start, end, **needs)


@pytest.mark.parametrize("seed", range(len(SETTINGS)))
def test_the_past_stays_and_nothing_new_is_put_into_it(seed):
    chance, fleet = random.Random(seed), fleet_at(10, 50, 90, vehicle_limits={"van": 4})
    bookings = [random_ride(chance, f"B{number}") for number in range(30)]
    plan = planned(bookings, fleet, **SETTINGS[seed])
    for hour in range(7, 17):
        clock = f"{hour:02}:{chance.randint(0, 59):02}"
        now = moment(clock)
        waiting = [key for key, time in pickup_times(*plan.routes).items() if time >= now.timestamp()]
        dropped, moved = chance.sample(waiting, 2) if len(waiting) > 1 else (None, None)
        bookings = [
            replace(booking, time=random_ride(chance, "").time) if booking.id == moved else booking
            for booking in [*bookings, random_ride(chance, f"L{hour}")]
            if booking.id != dropped
        ]
        earlier, plan = {route.id: route for route in plan.routes}, kept(plan, bookings, fleet, now=clock)
        for route in plan.routes:
            before = earlier[route.id].stops if route.id in earlier else ()
            assert [stop for stop in route.stops if stop.time < now] == [stop for stop in before if stop.time < now]
            assert route.subcontractor == earlier.get(route.id, route).subcontractor
            assert not route.overruled
