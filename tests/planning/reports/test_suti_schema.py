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
from tests.factories import AWKWARD, DAY, UTRECHT, make_plan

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
