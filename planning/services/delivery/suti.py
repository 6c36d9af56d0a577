"""Routes as SUTI order messages (type 2000), the Nordic format for ordering from taxi firms."""

import re
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planning.models import Booking, Route, Subcontractor
from planning.services.delivery.route_json import local
from planning.services.plans.itinerary import ItineraryStop
from routing.model.booking import Aid
from routing.model.place import Location
from routing.model.plan import StopKind

SENDER = "valys"
NODES = {
    StopKind.START: {"nodeType": "action", "subnodeType": "pullout"},
    StopKind.PICKUP: {"nodeType": "pickup"},
    StopKind.DROPOFF: {"nodeType": "destination"},
    StopKind.BREAK: {"nodeType": "action", "subnodeType": "break"},
    StopKind.END: {"nodeType": "action", "subnodeType": "pullin"},
}
# SUTI's numbers for what a traveller needs.
AIDS = {Aid.WHEELCHAIR: 2301, Aid.ROLLATOR: 2309, Aid.FOLDING_WHEELCHAIR: 2322, Aid.SCOOTER: 2323}
DOG, FRONT_SEAT, SINGLE_VEHICLE = 2303, 2315, 2317
EXACT_M, APPROXIMATE_M = 25, 1000
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def suti_orders(
    firm: Subcontractor, itineraries: Mapping[Route, Sequence[ItineraryStop]], cancelled: Sequence[Route] = ()
) -> bytes:
    """One document, with a message for each of the firm's routes. SUTI allows no document without one."""
    root = Element("SUTI")
    _id(_add(root, "orgSender", name="Valys"), "idOrg", "link", SENDER)
    _id(_add(root, "orgReceiver", name=firm.name), "idOrg", "link", firm.code)
    for route in cancelled:
        message = _add(root, "msg", msgType=2010, msgName="Order Cancellation")
        _id(message, "idMsg", "message", f"{route.pk}-cancelled")
        _order_id(_add(message, "referencesTo"), route)
    for route, visits in itineraries.items():
        message = _add(root, "msg", msgType=2000, msgName="Order")
        _id(message, "idMsg", "message", route.pk)
        _order(_add(message, "order"), route, visits)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    texts = {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in attributes.items()}
    return SubElement(parent, tag, {name: NOT_IN_XML.sub(" ", text) for name, text in texts.items()})


def _id(parent: Element, tag: str, source: str, value: object) -> None:
    _add(parent, tag, src=f"{SENDER}:{source}", id=value)


def _remark(parent: Element, tag: str, text: str) -> None:
    readers = {"sendtoInvoice": False, "sendtoVehicle": True, "sendtoOperator": True, "vehicleConfirmation": False}
    _add(parent, tag, manualText=text, **readers)


def _order_id(parent: Element, route: Route) -> None:
    _id(parent, "idOrder", "route", f"{route.plan.service_day}-{route.code}")


def _order(order: Element, route: Route, visits: Sequence[ItineraryStop]) -> None:
    _order_id(order, route)
    _add(
        order,
        "process",
        manualDispatch=False,
        dispatch=True,
        dispatchResponsible="provider",
        trafficControl=False,
        report=False,
        preorderedVehicle=False,
        allowRouting=False,  # mixing it with other orders would break its passengers' limits
    )
    fee = f"{route.fee_cents / 100:.2f}"
    price = _add(
        _add(order, "economyOrder"), "price", priceResponsible="client", fixedPrice=True, vatIncluded=False, price=fee
    )
    _add(price, "idCurrency", src="ISO4217", id="EUR")
    resource = _add(order, "resourceOrder")
    seats = max(sum(booking.to_engine().seats for booking in visit.aboard) for visit in visits)
    _add(_add(_add(resource, "vehicle"), "capacity"), "seats", noOfSeats=seats)
    _remark(resource, "manualDescriptionResource", route.vehicle)
    nodes = _add(order, "route")
    for number, visit in enumerate(visits, start=1):
        node = _add(nodes, "node", nodeSeqno=number, **NODES[StopKind(visit.stop.kind)])
        _address(node, visit.location)
        _add(_add(node, "timesNode"), "time", timeType="scheduled", time=local(visit.stop.time, route).isoformat())
        if visit.stop.booking:
            _travellers(_add(node, "contents"), visit.stop.booking)


def _address(node: Element, location: Location) -> None:
    """The street keeps its number: splitting an address again could lose an addition."""
    parts = {"street": location.address, "postalNo": location.postcode, "community": location.place}
    address = _add(node, "addressNode", **{name: text for name, text in parts.items() if text})
    if location.point:
        lat, lon = location.point
        precision = APPROXIMATE_M if location.approximate else EXACT_M
        _add(address, "geographicLocation", typeOfCoordinate="WGS84", lat=lat, long=lon, precision=precision)


def _travellers(contents: Element, booking: Booking) -> None:
    traveller = _add(contents, "content", contentType="traveller", name=booking.passenger or booking.reference)
    _id(traveller, "idContent", "booking", booking.reference)
    flags = {DOG: booking.guide_dog, FRONT_SEAT: booking.front_seat or booking.guide_dog, SINGLE_VEHICLE: booking.solo}
    needs = [number for aid, number in AIDS.items() if aid == booking.aid] + [
        number for number in flags if flags[number]
    ]
    if needs:
        attributes = _add(traveller, "attributeContent")
        for number in needs:
            _add(_add(attributes, "attribute"), "idAttribute", src="SUTI:idAttribute", id=number)
    if booking.cancelled_at:
        _remark(traveller, "manualDescriptionContent", "CANCELLED")
    if booking.notes:
        _remark(traveller, "manualDescriptionContent", booking.notes)
    if booking.phone:
        _add(_add(traveller, "contactInfosContent"), "contactInfo", contactType="phone", contactInfo=booking.phone)
    for number in range(2, booking.persons + 1):
        companion = _add(contents, "content", contentType="companion", name="")
        _id(companion, "idContent", "booking", f"{booking.reference}/{number}")
