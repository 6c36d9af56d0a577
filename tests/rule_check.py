"""The default rules, written out plainly. It shares no code with the edits or with the checker that they rely on."""

BOARDING_S = {"none": 120, "rollator": 180, "folding_wheelchair": 180, "wheelchair": 300, "scooter": 300}
LAYOUTS = {"car": [(0, 4)], "van": [(0, 6), (1, 4), (2, 2)]}


def broken_rules(route, bookings, plan):
    """`bookings` is by id."""
    aboard, seated_at, rested_at = {}, {}, route.stops[0].time.timestamp()
    if (route.stops[-1].time - route.stops[0].time).total_seconds() > 9 * 3600:
        yield "shift"
    free_at = rested_at
    for stop in route.stops[1:]:
        time = stop.time.timestamp()
        if time < free_at + stop.drive_s:
            yield "driving time"
        if not stop.booking:
            if aboard or time - rested_at > 330 * 60:
                yield "break"
            free_at = rested_at = time + 30 * 60
            continue
        booking = bookings[stop.booking]
        free_at = time + BOARDING_S[booking.aid]
        after_booked_s = time - booking.booked_at(plan.rules.zone).timestamp()
        if stop.kind == "pickup":
            aboard[booking.id], seated_at[booking.id] = booking, free_at
            if not booking.arrive_by and abs(after_booked_s) > 15 * 60:
                yield "pickup window"
            if not fit_together(list(aboard.values()), route.vehicle):
                yield "load"
        else:
            del aboard[booking.id]
            if booking.arrive_by and not -30 * 60 <= after_booked_s <= 0:
                yield "arrival window"
            if time - seated_at[booking.id] > 1.5 * plan.rides[booking.id].direct_s:
                yield "ride limit"


def fit_together(party, vehicle):
    places = sum(booking.aid in ("wheelchair", "scooter") for booking in party)
    seats = sum(booking.persons - (booking.aid == "wheelchair") for booking in party)
    in_front = sum(booking.guide_dog or booking.front_seat for booking in party)
    may_share = len(party) == 1 or not any(booking.solo for booking in party)
    has_room = any(places <= most_places and seats <= most_seats for most_places, most_seats in LAYOUTS[vehicle])
    return has_room and may_share and in_front <= 1
