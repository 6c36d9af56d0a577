"""Routes as SUTI orders (message 2000) and cancellations (2010), the Nordic format for ordering from taxi firms."""

import re
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planning.models import Booking, Route, Subcontractor
from planning.services.delivery.order_ids import order_ids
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
    StopKind.CHARGE: {"nodeType": "action", "subnodeType": "refuel"},
    StopKind.END: {"nodeType": "action", "subnodeType": "pullin"},
}
# SUTI's numbers for what a traveller needs.
AIDS = {Aid.WHEELCHAIR: 2301, Aid.ROLLATOR: 2309, Aid.FOLDING_WHEELCHAIR: 2322, Aid.SCOOTER: 2323}
DOG, FRONT_SEAT, SINGLE_VEHICLE = 2303, 2315, 2317
# And for what the vehicle needs.
VEHICLE_AIDS = {Aid.ROLLATOR: 1623, Aid.FOLDING_WHEELCHAIR: 1636, Aid.SCOOTER: 1637}
TAKES_A_WHEELCHAIR, HAS_FRONT_SEAT, TAKES_WHEELCHAIRS = 1611, 1628, 1632
EXACT_M, APPROXIMATE_M = 25, 1000
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def suti_orders(
    firm: Subcontractor,
    itineraries: Mapping[Route, Sequence[ItineraryStop]],
    ordered: Mapping[Route, str],
    cancelled: Sequence[str],
) -> bytes:
    """A message for each cancelled id, and then one for each route. SUTI allows no document without one."""
    root = Element("SUTI")
    _id(_add(root, "orgSender", name="Valys"), "idOrg", "link", SENDER)
    _id(_add(root, "orgReceiver", name=firm.name), "idOrg", "link", firm.code)
    for order_id in cancelled:
        message = _add(root, "msg", msgType=2010, msgName="Order Cancellation")
        _id(message, "idMsg", "message", f"{order_id}-cancelled")
        _id(_add(message, "referencesTo"), "idOrder", "route", order_id)
    usual_ids = order_ids(ordered)
    for route, order_id in ordered.items():
        message = _add(root, "msg", msgType=2000, msgName="Order")
        repeat = order_id.removeprefix(usual_ids[route]) if order_id.startswith(usual_ids[route]) else ""
        _id(message, "idMsg", "message", f"{route.pk}{repeat}")
        order = _add(message, "order")
        _id(order, "idOrder", "route", order_id)
        _id(_add(order, "agreement"), "idAgreement", "agreement", firm.code)
        _terms(order, route)
        _vehicle(_add(order, "resourceOrder"), route, itineraries[route])
        _nodes(_add(order, "route"), route, itineraries[route])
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


def _terms(order: Element, route: Route) -> None:
    """It asks only for pickup confirmations, since nothing here reads any other reply."""
    _add(
        order,
        "process",
        manualDispatch=False,
        dispatch=False,
        dispatchResponsible="provider",
        trafficControl=False,
        report=False,
        deliveryNote=False,
        pickupconfirmation="standard",
        preorderedVehicle=False,
        allowRouting=False,  # mixing it with other orders would break its passengers' limits
    )
    fee = f"{route.fee_cents / 100:.2f}"
    price = _add(
        _add(order, "economyOrder"), "price", priceResponsible="client", fixedPrice=True, vatIncluded=False, price=fee
    )
    _add(price, "idCurrency", src="ISO4217", id="EUR")


def _vehicle(resource: Element, route: Route, visits: Sequence[ItineraryStop]) -> None:
    """The most that the route asks at any moment. A dispatch system chooses the vehicle by this alone."""
    loads = [[booking.to_engine() for booking in visit.aboard] for visit in visits]
    seats = max(sum(booking.seats for booking in load) for load in loads)
    places = max(sum(booking.wheelchair_places for booking in load) for load in loads)
    persons = max(visit.persons_aboard for visit in visits)
    vehicle = _add(resource, "vehicle")
    _add(_add(vehicle, "capacity"), "seats", noOfSeats=seats, noOfItems=persons)
    needs = {VEHICLE_AIDS[booking.aid] for load in loads for booking in load if booking.aid in VEHICLE_AIDS}
    if places:
        needs.add(TAKES_A_WHEELCHAIR)
    if places > 1:
        needs.add(TAKES_WHEELCHAIRS)
    if any(booking.needs_front_seat for load in loads for booking in load):
        needs.add(HAS_FRONT_SEAT)
    _attributes(vehicle, "attributesVehicle", sorted(needs))
    _remark(resource, "manualDescriptionResource", route.vehicle)


def _attributes(parent: Element, tag: str, numbers: Sequence[int]) -> None:
    if numbers:
        attributes = _add(parent, tag)
        for number in numbers:
            _add(_add(attributes, "attribute"), "idAttribute", src="SUTI:idAttribute", id=number)


def _nodes(nodes: Element, route: Route, visits: Sequence[ItineraryStop]) -> None:
    for number, visit in enumerate(visits, start=1):
        node = _add(nodes, "node", nodeSeqno=number, **NODES[StopKind(visit.stop.kind)])
        _address(node, visit.location)
        dwell = {"dwellTime": visit.stop.charge_s} if visit.stop.charger else {}
        time = local(visit.stop.time, route).isoformat()
        _add(_add(node, "timesNode"), "time", timeType="scheduled", time=time, **dwell)
        if visit.stop.booking:
            _travellers(_add(node, "contents"), visit.stop.booking, visit.stop.about_to_change)


def _address(node: Element, location: Location) -> None:
    """The street keeps its number: splitting an address again could lose an addition."""
    parts = {"street": location.address, "postalNo": location.postcode, "location": location.place}
    address = _add(node, "addressNode", **{name: text for name, text in parts.items() if text})
    if location.point:
        lat, lon = location.point
        precision = APPROXIMATE_M if location.approximate else EXACT_M
        _add(address, "geographicLocation", typeOfCoordinate="WGS84", lat=lat, long=lon, precision=precision)


def _travellers(contents: Element, booking: Booking, about_to_change: bool) -> None:
    traveller = _add(contents, "content", contentType="traveller", name=booking.passenger or booking.reference)
    _id(traveller, "idContent", "booking", booking.reference)
    flags = {DOG: booking.guide_dog, FRONT_SEAT: booking.front_seat or booking.guide_dog, SINGLE_VEHICLE: booking.solo}
    needs = [number for aid, number in AIDS.items() if aid == booking.aid]
    _attributes(traveller, "attributeContent", needs + [number for number, is_needed in flags.items() if is_needed])
    if booking.cancelled_at:
        _remark(traveller, "manualDescriptionContent", "CANCELLED")
    elif about_to_change:
        _remark(traveller, "manualDescriptionContent", "ABOUT TO CHANGE")
    if booking.notes:
        _remark(traveller, "manualDescriptionContent", booking.notes)
    if booking.phone:
        _add(_add(traveller, "contactInfosContent"), "contactInfo", contactType="phone", contactInfo=booking.phone)
    for number in range(2, booking.persons + 1):
        companion = _add(contents, "content", contentType="companion", name="")
        _id(companion, "idContent", "booking", f"{booking.reference}/{number}")
