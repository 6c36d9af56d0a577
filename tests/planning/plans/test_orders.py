"""A published route keeps what it was planned for, and a version stores only what changed."""

import datetime as dt

import pytest
from django.urls import reverse

from planning.models import Booking, Order, Route, Stop
from planning.services.editing.applying import mend
from planning.services.editing.drafts import newest_of
from planning.services.plans.itinerary import itinerary
from planning.services.plans.loading import load_plan
from planning.services.privacy.erasing import erase_passenger
from planning.services.workflows.publishing import publish
from tests.days import apply, booking, change, route_of
from tests.factories import DAY, found, make_user

BREDA = {"to_address": "Markt 1", "to_postcode": "4811XS", "to_place": "Breda", "to_lat": 51.589, "to_lon": 4.776}


def test_a_subcontractor_keeps_what_was_published_until_the_next_version(quiet_day, client_of):
    firm, route = client_of("S01"), route_of(quiet_day, "out")
    address = f"/api/routes/{route.pk}/"
    before = firm.get(address).json()
    change("out", aid="wheelchair", reference="renumbered", **BREDA)

    after = firm.get(address).json()
    assert [stop.pop("about_to_change") for stop in after["stops"] if stop["booking"]] == [True, True]
    assert [(stop["location"], stop["booking"]) for stop in after["stops"]] == [
        (stop["location"], stop["booking"]) for stop in before["stops"]
    ]
    pages = [reverse(name, args=[route.pk]) for name in ("manifest", "route-map")]
    for page in [*pages, *(f"/api/routes/export/?type={kind}" for kind in ("csv", "json", "suti"))]:
        text = firm.get(page).text
        assert "Zwolle" in text and "Breda" not in text and "renumbered" not in text, page
    assert "About to change" in firm.get(pages[0]).text

    second = publish(mend(quiet_day, None))
    assert route_of(second, "renumbered").vehicle == "van"
    assert "Breda" in firm.get("/api/routes/export/?type=csv").text


def test_a_name_phone_or_note_follows_the_booking_without_a_new_version(quiet_day):
    change("out", phone="0612345678", notes="Ring twice")
    pickup = itinerary(route_of(quiet_day, "out"))[1].stop
    assert (pickup.booking.phone, pickup.booking.notes, pickup.about_to_change) == ("0612345678", "Ring twice", False)
    assert "changed" not in found(quiet_day)


def test_another_street_at_the_same_position_is_a_change_that_keeps_the_times(quiet_day):
    times = [stop.time for stop in route_of(quiet_day, "out").stops.all()]
    moved = booking("out")
    moved.from_address = "Jaarbeursplein 2"
    moved.save()
    assert found(quiet_day)["changed"] == ["out"]
    visits = itinerary(route_of(publish(apply(quiet_day, "repair")), "out"))
    assert (visits[1].location.address, [visit.stop.time for visit in visits]) == ("Jaarbeursplein 2", times)


def test_a_booking_that_moves_to_another_day_is_cancelled_on_the_first(quiet_day, client_of):
    route = route_of(quiet_day, "out")
    change("out", date=DAY + dt.timedelta(1))
    pickup = client_of("S01").get(f"/api/routes/{route.pk}/").json()["stops"][1]["booking"]
    assert (pickup["cancelled"], pickup["date"], found(quiet_day)["changed"]) == (True, str(DAY), ["out"])
    assert list(load_plan(publish(newest_of(quiet_day))).rides) == ["back"]


def test_a_booking_as_it_was_ordered_cannot_be_saved_over_the_real_one(quiet_day):
    with pytest.raises(TypeError):
        Order.objects.first().as_booking().save()


def test_a_version_stores_only_the_changed_route_and_the_others_keep_their_ids(busy_day, client_of):
    first, routes, stops = load_plan(busy_day), set(busy_day.routes), Stop.objects.count()
    given = busy_day.routes.exclude(subcontractor__code="S03").first()
    second = publish(apply(busy_day, "give", route=given.code, firm="S03", reason="Asked"))
    (added,) = set(second.routes) - routes
    assert (routes - set(second.routes), Route.objects.count()) == ({given}, len(routes) + 1)
    assert Stop.objects.count() == stops + added.stops.count()
    assert load_plan(busy_day) == first

    firm, same = client_of(given.subcontractor.code), second.routes.filter(subcontractor=given.subcontractor).first()
    assert firm.get(f"/api/routes/{given.pk}/").status_code == 404
    assert firm.post(f"/api/routes/{same.pk}/accept/").json()["version"] == 2


def test_the_api_lists_a_shared_route_under_the_plan_that_was_asked_for(quiet_day, planner):
    draft = apply(quiet_day, "give", route="R0001", firm="S03")
    listed = planner.get(f"/api/routes/?plan={draft.pk}").json()["results"]
    assert [(route["code"], route["plan"], route["version"]) for route in listed] == [
        ("R0001", draft.pk, None),
        ("R0002", draft.pk, None),
    ]


def test_erasure_empties_every_order_of_a_booking(quiet_day, clock):
    change("out", **BREDA)
    publish(mend(quiet_day, None))
    clock.set("12:00", days=2)
    erase_passenger([booking("out").pk], make_user("administrator"))
    orders = Order.objects.filter(booking__in=Booking.objects.exclude(erased_at=None))
    assert list(orders.order_by("pk").values_list("to_place", "to_lat", "from_address", "terms")) == [
        ("", None, "", "earlier"),
        ("", None, "", ""),
    ]
