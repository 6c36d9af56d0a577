"""SUTI pickup confirmations (message 4010) as actual times."""

import datetime as dt
import re
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from planning.models import RideOutcome, Route, SentRoute, User
from planning.services.driving.intake import DayReport
from planning.services.driving.recording import REFUSED, Receipt, Report
from routing.errors import InputError, Message
from routing.model.plan import StopKind

ORDER_ID = re.compile(r"(?P<date>\d{4}-\d\d-\d\d)-(?P<code>[^-]+)(-v(?P<version>\d{1,9}))?(-[0-9a-f]{8})?")
EVENTS = [  # SUTI's number and name, which time it gives, and the outcome
    ("1709", "vehicleatnode", "arrived", ""),
    ("1701", "passengerinvehicle", "departed", RideOutcome.DONE),
    ("1702", "passengerdropped", "departed", RideOutcome.DONE),
    ("1703", "noshow", "departed", RideOutcome.NO_SHOW),
    ("1720", "contentNoShow", "departed", RideOutcome.NO_SHOW),
    ("1708", "cancelatdoor", "departed", RideOutcome.CANCELLED_AT_DOOR),
    ("1706", "actiondone", "departed", ""),
    ("1717", "vehicleExitNode", "departed", ""),
]
MEANINGS = {word: (field, outcome) for number, name, field, outcome in EVENTS for word in (number, name)}
ACTUAL = ("actual", "2104", None)
RIDE_ENDS = {
    "pickup": StopKind.PICKUP,
    "1803": StopKind.PICKUP,
    "destination": StopKind.DROPOFF,
    "1804": StopKind.DROPOFF,
}


class _WithoutDoctype(TreeBuilder):
    def doctype(self, *_: Any) -> None:
        """Its entities could blow a small document up."""
        raise InputError(Message("A SUTI document has no DOCTYPE."))


def read_confirmations(document: bytes, user: User) -> list[DayReport | Receipt]:
    """One for each message: its report, or why it cannot be one."""
    try:
        parser = XMLParser(target=_WithoutDoctype())
        parser.feed(document)
        messages = parser.close().findall("{*}msg")
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(Message("This is not XML: {cause}.", cause=str(error))) from error
    if not messages:
        raise InputError(Message("This document holds no SUTI message."))
    route_of = cache(lambda order_id: _ordered_route(order_id, user))

    def read(message: Element) -> DayReport | Receipt:
        if message.get("msgType") != "4010":
            return Receipt(REFUSED, Message("Only pickup confirmations (4010) are read."))
        # Each system that handles an order may add an id of its own.
        order_ids = [element.get("id", "") for element in message.iterfind("{*}referencesTo/{*}idOrder")]
        if (route := next(filter(None, map(route_of, order_ids)), None)) is None:
            return Receipt(REFUSED, Message("It names no order of yours."))
        report = _report(message, route)
        return DayReport(route.plan.service_day, report, route.subcontractor) if isinstance(report, Report) else report

    return [read(message) for message in messages]


def _ordered_route(order_id: str, user: User) -> Route | None:
    """The route as that order had it, since a later version may number its stops differently."""
    if not (parts := ORDER_ID.fullmatch(order_id)):
        return None
    try:
        date = dt.date.fromisoformat(parts["date"])
    except ValueError:
        return None
    own = {} if user.is_planner else {"subcontractor": user.subcontractor}
    routes = Route.objects.filter(plan__service_day=date, code=parts["code"], first_version__gt=0, **own)
    routes = routes.select_related("plan", "subcontractor").order_by("first_version")
    sent = SentRoute.objects.filter(service_day=date, order_id=order_id, **own).values("fingerprint")
    if route := routes.filter(fingerprint__in=sent).first():
        return route
    return (routes.filter(first_version=parts["version"]) if parts["version"] else routes).first()


def _report(message: Element, route: Route) -> Report | Receipt:
    confirmation, node = message.find("{*}pickupConfirmation"), message.find("{*}pickupConfirmation/{*}nodeConfirmed")
    if confirmation is None or node is None:
        return Receipt(REFUSED, Message("It confirms no node."))
    if (event := confirmation.get("eventType", "")) not in MEANINGS:
        return Receipt(REFUSED, Message("The event type {event} tells of no arrival or departure.", event=event[:40]))
    if (time := _actual_time(node, route)) is None:
        return Receipt(REFUSED, Message("It has no actual time that can be read."))
    if (stop := _stop_named(node, route)) is None:
        return Receipt(REFUSED, Message("That order has no such node."))
    field, outcome = MEANINGS[event]
    arrived, departed = (time, None) if field == "arrived" else (None, time)
    return Report(route.code, *stop, arrived, departed, outcome)


def _actual_time(node: Element, route: Route) -> dt.datetime | None:
    """SUTI's times are local unless they say otherwise."""
    texts = [time.get("time", "") for time in node.iterfind("{*}timesNode/{*}time") if time.get("timeType") in ACTUAL]
    try:
        time = dt.datetime.fromisoformat(texts[0])
        return time.replace(tzinfo=time.tzinfo or route.plan.rules.zone).astimezone(dt.UTC)
    except (IndexError, ValueError, OverflowError):
        return None


def _stop_named(node: Element, route: Route) -> tuple[str, str] | None:
    """Its kind and its booking's number. A traveller that the node names goes before the node's number."""
    stops = list(route.stops.order_by("position").values_list("kind", "order__reference"))
    kind = RIDE_ENDS.get(node.get("nodeType", ""))
    for traveller in node.iterfind("{*}contents/{*}content/{*}idContent"):
        if (named := (kind, traveller.get("id"))) in stops:
            return stops[stops.index(named)]
    by_number = {str(number): stop for number, stop in enumerate(stops, start=1)}
    if (stop := by_number.get(node.get("nodeSeqno", ""))) is None or kind not in (None, stop[0]):
        return None
    return stop[0], stop[1] or ""
