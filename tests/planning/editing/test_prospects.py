"""A ride's options are the best among all routes, though only some are loaded."""

import pytest

from planning.models import Booking
from planning.services.editing import proposals
from planning.services.editing.context import EditContext
from routing.demo.days import made_up_day
from routing.editing import by_hand, placing
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from tests.factories import DAY
from tests.replay import replayed


@pytest.fixture(params=[Rules(), Rules(traffic=STANDARD_TRAFFIC, on_time_target=0.98)], ids=["plain", "with margins"])
def day(request, plan_of):
    return replayed((__name__, repr(request.param)), lambda: plan_of(made_up_day(DAY, 30, seed=1), request.param))


def every_place(plan, booking):
    """With all routes loaded and tried."""
    editor = EditContext(plan).editor(list(plan.routes.values_list("code", flat=True)))
    editor.waives_threshold = True
    rest = by_hand.without(editor, booking.reference)
    rest.closed = {editor.route_of(booking.reference).id}
    return rest, placing.options(rest, booking.reference, len(editor.routes) + 1)


def test_no_route_takes_a_ride_for_less_than_its_prospect(day):
    held = 0
    for booking in Booking.objects.order_by("pk")[:5]:
        prospects, (rest, places) = EditContext(day).prospects(booking), every_place(day, booking)
        assert len(prospects) < day.routes.count()
        for change in places:
            (route,) = (route for route in change.after if booking.reference in route.bookings)
            if route.id in rest.routes:
                assert prospects[route.id] <= placing.to_beat_s(rest, booking.reference, [change], 1) + 1e-6
                held += 1
    assert held > 5


def test_more_routes_are_tried_until_none_of_the_others_can_win(day, monkeypatch):
    monkeypatch.setattr(proposals, "FIRST_TRIED", 1)
    for booking in Booking.objects.order_by("pk")[:3]:
        rest, _ = every_place(day, booking)
        best = [change.added_s for change in placing.options(rest, booking.reference, 4)]
        found = [option.change.added_s for option in proposals.options(day, booking, 4)]
        assert found == best or found == [added for added in best if added]  # it may have its own route already
