"""The charging of a given order, held against every choice of legs, chargers, whole minutes and breaks."""

import datetime as dt
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np

from routing.day.encoded_day import EncodedDay
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Sites
from routing.model.battery import Battery
from routing.model.charger import Charger
from routing.model.rules import Rules
from routing.review.checker import check_route
from routing.search.building import route_in_order
from tests.line_world import at_km, fleet_at, ride
from tests.routing.search.brute_force import duration_of

RIDES, CHARGERS = 2, 2
HOME = 2 * RIDES
LONGEST_MINUTES = 12  # of a charge: the batteries below are full by then, and no break is longer


def random_case(seed):
    draw = random.Random(seed)
    rules = Rules(
        max_work_stretch_minutes=draw.choice([70, 100, 330]),
        break_minutes=draw.choice([6, 12]),
        cleaning_minutes=draw.choice([0, 0, 3]),
        pickup_late_minutes=draw.choice([0, 15]),
        pickup_early_minutes=draw.choice([0, 15]),
        min_hourly_paid_km=0,
        plug_minutes=2,
        electric={"car": Battery(draw.choice([50, 65, 80]), 0.2, 150)},
    )
    second = dt.datetime(2027, 3, 9, 9) + dt.timedelta(minutes=draw.choice([40, 55, 70]))
    bookings = [ride("0", "09:00", 0, 1), ride("1", f"{second:%H:%M}", 0, 1, arrive_by=draw.random() < 0.2)]
    chargers = tuple(Charger(f"C{number}", at_km(0), draw.choice([100, 300])) for number in range(CHARGERS))
    fleet = fleet_at(0)
    fleet = replace(fleet, bases=(replace(fleet.bases[0], vehicles=("car",)),), chargers=chargers)
    x, y = np.array([[draw.uniform(0, 1700) for _ in range(HOME + 1 + CHARGERS)] for _ in "xy"])
    seconds = np.ceil(np.hypot(x - x[:, None], y - y[:, None])).astype(int)
    sites = Sites(bookings, fleet, GivenMatrix(seconds, 20 * seconds), rules=rules)
    return EncodedDay(bookings, fleet.bases, rules, sites), seconds


def events_of(charges, breaks):
    """`charges` has (charger, minutes) by the number of rides before it."""
    events = [("start", None, HOME)]
    for done in range(RIDES + 1):
        if done:
            events += [("pickup", done - 1, 2 * done - 2), ("dropoff", done - 1, 2 * done - 1)]
        if done in breaks:
            events.append(("break", None, 2 * done - 1))
        if done in charges:
            charger, minutes = charges[done]
            events.append(("charge", 60 * minutes, HOME + 1 + charger))
    return [*events, ("end", None, HOME)]


def gets_home(events, day, seconds):
    battery = day.rules.electric["car"]
    left_km = battery.range_km
    for (_, _, origin), (kind, charge_s, place) in pairwise(events):
        left_km -= 20 * seconds[origin, place] / 1000
        if left_km < -1e-9:
            return False
        if kind == "charge":
            kw = min(battery.charge_kw, day.sites.chargers[place - HOME - 1].kw)
            hours = (charge_s - 60 * day.rules.plug_minutes) / 3600
            left_km = min(battery.range_km, left_km + kw * hours / battery.kwh_per_km)
    return True


def shortest(day, seconds, count):
    """With exactly this many charges."""
    best, stays = math.inf, list(product(range(CHARGERS), range(day.rules.plug_minutes + 1, LONGEST_MINUTES + 1)))
    for legs, chosen in product(combinations(range(RIDES + 1), count), product(stays, repeat=count)):
        charges = dict(zip(legs, chosen, strict=True))
        events = events_of(charges, ())
        busy_s = sum(seconds[a[2], b[2]] for a, b in pairwise(events)) + sum(60 * minutes for _, minutes in chosen)
        if busy_s < best and gets_home(events, day, seconds):
            for breaks in ((), (1,), (2,), (1, 2)):
                best = min(best, duration_of(events_of(charges, breaks), day.bookings, day.rules, seconds))
    return best


def test_the_charging_of_an_order_is_the_shortest_there_is():
    seen = Counter()
    for seed in range(90):
        day, seconds = random_case(seed)
        on_fuel = [
            duration_of(events_of({}, rests), day.bookings, day.rules, seconds) for rests in ((), (1,), (2,), (1, 2))
        ]
        if min(on_fuel) == math.inf or [booking.id for booking in day.bookings] != ["0", "1"]:
            continue
        found = route_in_order(day.problem, day.ledger(), day.work, [0, 1, 2, 3])
        best = shortest(day, seconds, 0)
        if best == math.inf:
            best = min(shortest(day, seconds, 1), shortest(day, seconds, 2))
        count = found["charging"]["count"] if found is not None else None
        assert (math.inf if count in (None, 3) else found["duration_s"]) == best, seed
        seen[count] += 1
        if found is not None:
            [route] = day.decode([found])
            assert route.operating_s == found["duration_s"], seed
            bookings = {booking.id: booking for booking in day.bookings}
            assert check_route(route, bookings, day.bases[0], day.sites.rides, day.rules) == [], seed
            seen["break"] += any(stop.charge_s >= 60 * day.rules.break_minutes for stop in route.stops)
    assert min(seen[kind] for kind in (None, 0, 1, 2, "break")) >= 3, seen
