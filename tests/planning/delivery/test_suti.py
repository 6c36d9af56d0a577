import datetime as dt
from dataclasses import replace

import pytest
from django.utils import timezone
from lxml import etree

from planning.models import Booking, Route, Stop
from planning.services.delivery.route_files import as_suti, load_itineraries
from routing.model.booking import Aid
from routing.model.place import Location
from routing.model.plan import StopKind
from tests.factories import AWKWARD, DAY, UTRECHT, ZWOLLE, engine_booking, make_plan
from tests.planning.delivery.steps import add_a_ride, give

BOOKINGS = [
    *({"aid": aid} for aid in Aid),
    {"persons": 3, "guide_dog": True, "front_seat": True, "solo": True},
    {"passenger": AWKWARD, "phone": "+31 6 0000 0001", "notes": "two\nlines & a \x0b"},
    {"passenger": "", "origin": Location(UTRECHT.point), "arrive_by": True},
    {"origin": replace(UTRECHT, approximate=True)},
]


@pytest.fixture
def schema(request):
    if not (path := request.config.getoption("--suti-schema")):
        pytest.skip("give --suti-schema=PATH")
    return etree.XMLSchema(file=path)


@pytest.mark.django_db
def test_orders_hold_to_the_schema(schema):
    for number, details in enumerate(BOOKINGS):
        make_plan(DAY + dt.timedelta(number), routes=1, **details)
    Booking.objects.filter(service_day=DAY).update(cancelled_at=timezone.now())
    Stop.objects.filter(route__plan__service_day=DAY, position=4).update(kind=StopKind.BREAK, booking=None)
    orders = etree.fromstring(as_suti(load_itineraries(Route.objects.all())))
    assert len(orders.findall("msg")) == len(BOOKINGS)
    schema.assertValid(orders)

    orders.find(".//node").set("nodeType", "nonsense")
    assert not schema.validate(orders)


def document(routes):
    return etree.fromstring(as_suti(load_itineraries(routes)))


def messages(routes):
    return [(message.get("msgType"), message.find(".//idOrder").get("id")) for message in document(routes).iter("msg")]


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("needs", "asked"),
    [
        ({}, []),
        ({"aid": Aid.WHEELCHAIR}, ["1611", "1632"]),  # both passengers of the route are aboard at once
        ({"aid": Aid.SCOOTER}, ["1611", "1632", "1637"]),
        ({"aid": Aid.FOLDING_WHEELCHAIR}, ["1636"]),
        ({"guide_dog": True}, ["1628"]),
    ],
)
def test_the_order_asks_for_a_vehicle_that_takes_its_passengers(needs, asked):
    order = document(make_plan(routes=1, **needs).routes)
    assert order.xpath("//resourceOrder/vehicle/attributesVehicle/attribute/idAttribute/@id") == asked


def test_two_wheelchairs_one_after_the_other_need_one_place(plan_of):
    out = engine_booking("out", aid=Aid.WHEELCHAIR)
    back = engine_booking("back", time=dt.time(12, 30), origin=ZWOLLE, destination=UTRECHT, aid=Aid.WHEELCHAIR)
    assert document(plan_of([out, back]).routes).xpath("//attributesVehicle//@id") == ["1611"]


def test_an_order_names_its_towns_and_its_agreement_and_asks_for_no_reply_that_nothing_reads(published_plan):
    order = document(published_plan.routes.filter(code="R0001"))
    assert order.xpath("//addressNode/@location") == ["Utrecht", "Utrecht", "Zwolle", "Zwolle"]
    assert order.xpath("//agreement/idAgreement/@id") == ["S01"]
    replies = ("dispatch", "trafficControl", "report", "deliveryNote")
    assert {order.find(".//process").get(reply) for reply in replies} == {"false"}


def test_a_file_cancels_the_orders_that_were_replaced_or_withdrawn(quiet_day):
    add_a_ride()
    plan = give("R0002", "S03")
    assert messages(plan.routes.filter(subcontractor__code="S01")) == [
        ("2010", f"{DAY}-R0001"),
        ("2010", f"{DAY}-R0002"),
        ("2000", f"{DAY}-R0001-v2"),
    ]
    assert messages(plan.routes.filter(subcontractor__code="S03")) == [("2000", f"{DAY}-R0002-v3")]


def test_a_file_of_one_route_cancels_no_order_that_it_does_not_replace(quiet_day):
    assert messages(add_a_ride().routes.filter(code="R0002")) == [("2000", f"{DAY}-R0002")]


def test_cancellations_hold_to_the_schema(schema, quiet_day):
    schema.assertValid(document(add_a_ride().routes))
