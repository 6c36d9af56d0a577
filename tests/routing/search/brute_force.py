"""The best route for a few rides by trying everything: each order, base and set of breaks, with Floyd-Warshall."""

import math
from itertools import combinations, pairwise

import numpy as np

from routing.model.booking import Aid


def orders(waiting, aboard=frozenset()):
    """Every sequence of stops (ride, is drop-off) in which a ride's pickup comes first."""
    if not waiting and not aboard:
        yield []
    for ride in waiting:
        yield from ([(ride, 0), *rest] for rest in orders(waiting - {ride}, aboard | {ride}))
    for ride in aboard:
        yield from ([(ride, 1), *rest] for rest in orders(waiting, aboard - {ride}))


def parties(order):
    aboard = set()
    for ride, _ in order:
        aboard = aboard ^ {ride}
        yield aboard


def fits(party, layouts, rules):
    places = sum(booking.aid in (Aid.WHEELCHAIR, Aid.SCOOTER) for booking in party)
    seats = sum(booking.persons - (booking.aid == Aid.WHEELCHAIR) for booking in party)
    may_share = rules.pooling and not any(booking.solo for booking in party)
    return (
        (len(party) <= 1 or may_share)
        and sum(booking.guide_dog or booking.front_seat for booking in party) <= 1
        and any(places <= layout[0] and seats <= layout[1] for layout in layouts)
    )


def duration_of(events, bookings, rules, seconds):
    """`events` are (kind, ride or seconds of a charge, place). The last row and column stand for time zero."""
    count = len(events)
    most = np.full((count + 1, count + 1), np.inf)  # most[a, b] bounds time b less time a
    np.fill_diagonal(most, 0)

    def bound(a, b, value):
        most[a, b] = min(most[a, b], value)

    bound(0, count - 1, 60 * rules.max_shift_minutes)
    boarded, rested, rest_s, busy_s = {}, 0, 0, 0
    for number, (before, (kind, ride, place)) in enumerate(pairwise(events), 1):
        cleaning_s = 60 * rules.cleaning_minutes * (kind == "pickup" and not boarded and number > 1)
        bound(number, number - 1, -(busy_s + seconds[before[2], place] + cleaning_s))
        if kind == "charge" and ride < 60 * rules.break_minutes:
            busy_s = ride
            continue
        if kind in ("break", "charge", "end"):
            bound(rested, number, rest_s + 60 * rules.max_work_stretch_minutes)
            rested = number
            rest_s = busy_s = ride if kind == "charge" else 60 * rules.break_minutes
            continue
        booking = bookings[ride]
        busy_s, booked = 60 * rules.boarding_minutes[booking.aid], 3600 * booking.time.hour + 60 * booking.time.minute
        if kind == "pickup":
            boarded[ride] = number
        else:
            bound(boarded.pop(ride), number, busy_s + math.floor(rules.max_ride_factor * seconds[place - 1, place]))
        if booking.arrive_by == (kind == "dropoff"):
            early = rules.arrival_early_minutes if booking.arrive_by else rules.pickup_early_minutes
            bound(number, count, 60 * early - booked)
            bound(count, number, booked + 60 * rules.pickup_late_minutes * (not booking.arrive_by))
    for via in range(count + 1):
        most = np.minimum(most, most[:, via, None] + most[via])
    return math.inf if most.diagonal().min() < 0 else -most[count - 1, 0]


def shortest_for_order(order, bookings, bases, rules, seconds, metres):
    loads = [[bookings[ride] for ride in party] for party in parties(order)]
    types = {name for name, layouts in rules.vehicles.items() if all(fits(party, layouts, rules) for party in loads)}
    empty = [number for number, party in enumerate(loads) if not party]
    best = math.inf
    for home, base in enumerate(bases, 2 * len(bookings)):
        for breaks in (chosen for count in range(len(empty) + 1) for chosen in combinations(empty, count)):
            if not types.intersection(base.vehicles):
                break
            events = [("start", None, home)]
            for number, (ride, end) in enumerate(order):
                events.append(("dropoff" if end else "pickup", ride, 2 * ride + end))
                events += [("break", None, 2 * ride + end)] * (number in breaks)
            best = min(best, duration_of([*events, ("end", None, home)], bookings, rules, seconds))
    paid_m = sum(metres[2 * ride, 2 * ride + 1] for ride, end in order if end)
    return math.inf if len(order) > 2 and 3.6 * paid_m < rules.min_hourly_paid_km * best else best
