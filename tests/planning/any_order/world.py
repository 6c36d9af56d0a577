"""Two small days around Utrecht, and what is known of them without asking the product's findings."""

import datetime as dt
from collections import defaultdict

from django.utils import timezone

from planning.models import Actual, Base, Booking, DayOut, Plan, Route
from planning.prepared import Prepared
from planning.services.delivery.route_json import RouteDetailSerializer
from planning.services.plans.itinerary import itineraries
from planning.services.plans.state import NOTICE
from routing.model import fleet
from routing.model.place import Location, Point
from tests.factories import DAY
from tests.stand_in import json_stop

DAYS = [DAY, DAY + dt.timedelta(days=1)]
TIMES = [dt.time(hour) for hour in (9, 10, 12, 13, 17)]
PLACES = [
    Location(Point(52.0894, 5.1101), "Proefplein 1", "3511ED", "Utrecht"),
    Location(Point(52.1561, 5.3878), "Proefhof 2", "3811CJ", "Amersfoort"),
    Location(Point(52.2112, 5.9699), "Proeflaan 3", "7311KZ", "Apeldoorn"),
    Location(Point(51.9851, 5.8987), "Proefkade 4", "6811AA", "Arnhem"),
]
FIRMS = ["S01", "S02", "S03"]
FLEET = fleet.Fleet(
    tuple(fleet.Subcontractor(code, f"Proeftaxi {code}", 1) for code in FIRMS),
    tuple(
        fleet.Base(f"{code}-1", code, place.point, ("car", "van")) for code, place in zip(FIRMS, PLACES, strict=False)
    ),
)
MAY_FOLLOW = {  # the answer, the booking or the latest version
    *("acceptance", "answered_at", "rejection_reason", "plan", "version", "approximate_map"),
    *("about_to_change", "cancelled", "passenger", "phone", "notes"),
}
REPORTED = ("subcontractor__code", "route_code", "kind", "booking", "outcome")
DETAIL = RouteDetailSerializer(context={})

all_bookings = Prepared(lambda: Booking.objects.order_by("pk"))
all_bases = Prepared(lambda: Base.objects.all())
all_actuals = Prepared(lambda date: Actual.objects.filter(service_day=date).values_list(*REPORTED))
firms_out = Prepared(lambda date: DayOut.objects.filter(date=date).values_list("subcontractor__code", flat=True))
live_plans = Prepared(lambda: Plan.objects.exclude(status="superseded").order_by("-pk"))
routes_of = Prepared(lambda plan_id: Route.objects.of_plan(plan_id).select_related("subcontractor").order_by("code"))


def routes_as_given(plan):
    """By row, as the API gives them to their subcontractors."""
    routes = routes_of(plan.pk)
    for route in routes:
        route.plan = plan
    DETAIL.context["itineraries"] = itineraries(routes)
    return {route: DETAIL.to_representation(route) for route in routes}


def fixed_part(given, erased):
    """Erasure empties the stops of the bookings with these ids, and their routes' free text and places of rest."""
    if not isinstance(given, dict):
        return [fixed_part(part, erased) for part in given] if isinstance(given, list) else given
    if given.get("booking") and given["booking"]["id"] in erased:
        return {"kind": given["kind"], "time": given["time"], "booking": {"id": given["booking"]["id"]}}
    if "stops" in given and keys_in(given) & erased:
        stops = [stop | {"location": None} if stop["kind"] == "break" else stop for stop in given["stops"]]
        given = given | {"overruled": bool(given["overruled"]), "stops": stops}
    return {name: fixed_part(value, erased) for name, value in given.items() if name not in MAY_FOLLOW}


def closing_of(date):
    return dt.datetime.combine(date + dt.timedelta(days=1), dt.time(12), timezone.get_default_timezone())


def name_of(route):
    return route["subcontractor"], route["code"]


def keys_in(route):
    return {stop["booking"]["id"] for stop in route["stops"] if stop["booking"]}


def is_past(text):
    return dt.datetime.fromisoformat(text) < timezone.now() + NOTICE


class Day:
    """A published day, judged from what its subcontractors were given. `rejected` holds (subcontractor, code)."""

    def __init__(self, plan, rejected, read):
        self.plan, self.date, self.rejected = plan, plan.service_day, set(rejected)
        self.rows = read(routes_as_given, plan)
        self.routes = list(self.rows.values())
        self.bookings = {
            row.pk: row for row in read(all_bookings) if row.service_day == self.date and not row.cancelled_at
        }
        self.erased = {row.pk for row in read(all_bookings) if row.erased_at}
        self.out, self.actuals = read(firms_out, self.date), read(all_actuals, self.date)
        self.bases = {base.code: base for base in read(all_bases)}
        self.unsure = set()  # bookings of which only the product's model of the road can say whether they are aboard
        self.rides = defaultdict(list)  # by the booking's id, without no-shows: route, pickup, drop-off
        in_a_route = {key for route in self.routes for key in keys_in(route)}
        for route in self.routes:
            self._note_doubts(route)
            stops = [stop for stop in route["stops"] if stop["booking"]]
            for at, pickup in enumerate(stops):
                key = pickup["booking"]["id"]
                if pickup["kind"] == "pickup" and not self._is_no_show(route, pickup):
                    dropoff = next(stop for stop in stops[at + 1 :] if stop["booking"]["id"] == key)
                    self.rides[key].append((route, pickup, dropoff))
        self.unsure |= {key for *_, key, _ in self.actuals if key not in in_a_route}
        self.troubles = {key: cause for key in {*self.bookings, *self.rides} if (cause := self._trouble(key))}

    def routes_of(self, code):
        """In the form that a stand-in holds them."""
        own = [route for route in self.routes if route["subcontractor"] == code]
        return self.without_erased([(route["code"], [json_stop(stop) for stop in route["stops"]]) for route in own])

    def without_erased(self, held):
        """Erasure does not reach a subcontractor's software, which may or may not still have the address."""
        stops = (stop for route in self.routes for stop in route["stops"] if stop["booking"])
        numbers = {stop["booking"]["reference"] for stop in stops if stop["booking"]["id"] in self.erased}

        def without_address(kind, time, number, address):
            return kind, time, number, "" if number in numbers or (numbers and kind == "break") else address

        return [(code, [without_address(*stop) for stop in stops]) for code, stops in held]

    def is_rejected(self, route):
        return name_of(route) in self.rejected

    def has_a_route(self, key):
        return any(not self.is_rejected(route) for route, _, _ in self.rides[key])

    def rejections_in(self, later_routes):
        """A rejection goes on under its code, and in a new route at that subcontractor with only rejected rides."""
        known, refused = set(map(name_of, self.routes)), defaultdict(set)
        for route in filter(self.is_rejected, self.routes):
            refused[route["subcontractor"]] |= keys_in(route)
        new = [route for route in later_routes if name_of(route) not in known]
        made_of_them = [route for route in new if keys_in(route) <= refused[route["subcontractor"]]]
        return set(map(name_of, [*filter(self.is_rejected, later_routes), *made_of_them]))

    def has_happened(self, route, stop):
        return is_past(stop["time"]) and not self.is_rejected(route)

    def _note_doubts(self, route):
        """Where reports and the planned times disagree on a pickup, or another route has reported it."""
        name = name_of(route)
        reported = {(kind, key): outcome for *by, kind, key, outcome in self.actuals if tuple(by) == name}
        elsewhere = {key for *by, _, key, _ in self.actuals if tuple(by) != name}
        for stop in route["stops"]:
            if stop["kind"] == "pickup":
                key = stop["booking"]["id"]
                as_planned = "done" if is_past(stop["time"]) else None
                if key in elsewhere or (reported and reported.get(("pickup", key)) != as_planned):
                    self.unsure.add(key)

    def _trouble(self, key):
        """Why this passenger may be left standing, or be fetched in vain."""
        rides, booking = self.rides.get(key, []), self.bookings.get(key)
        if key in self.unsure:
            return None
        if len(rides) != (1 if booking else 0):
            return f"is in {len(rides)} routes"
        if not rides:
            return None
        route, pickup, dropoff = rides[0]
        if self.is_rejected(route):
            return "is in a rejected route"
        if self.has_happened(route, pickup):
            return None
        ordered = [pickup["booking"][name] for name in ("reference", "time", "aid")]
        ordered += [stop["location"]["address"] for stop in (pickup, dropoff)]
        if ordered != [booking.reference, str(booking.time), booking.aid, booking.from_address, booking.to_address]:
            return "was ordered otherwise"
        return None if self.can_drive(route) else "is in a route that cannot be driven"

    def can_drive(self, route):
        base, start = self.bases.get(route["base"]), route["stops"][0]
        if route["subcontractor"] in self.out:
            return False
        if is_past(start["time"]):
            return True
        is_there = base and (base.lat, base.lon) == (start["location"]["lat"], start["location"]["lon"])
        return bool(is_there) and route["vehicle"] in base.vehicles

    def _is_no_show(self, route, pickup):
        booking = self.bookings.get(pickup["booking"]["id"])
        if not self.has_happened(route, pickup):
            return False
        if booking is None:
            return True
        booked = dt.datetime.combine(booking.date, booking.time, timezone.get_default_timezone())
        return booked - dt.timedelta(minutes=15) > dt.datetime.fromisoformat(pickup["time"])


def rejected_in_database(date):
    routes = Route.objects.published().filter(plan__service_day=date, acceptance="rejected")
    return set(routes.values_list("subcontractor__code", "code"))
