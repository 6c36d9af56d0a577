import datetime as dt
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from planning.models import Booking, Route, Stop
from planning.prepared import Prepared
from tests.factories import DAY, make_booking


def test_a_prepared_query_is_built_once_and_answers_for_any_arguments(db):
    built = []

    def numbered(date, numbers):
        built.append(date)
        return Booking.objects.filter(service_day=date, reference__in=numbers, aid="none").order_by("pk")

    read = Prepared(numbered)
    assert read(DAY, ["B1"]) == []
    first, second = make_booking("B1"), make_booking("it's %s")
    assert read(DAY, {"B1", "it's %s", "B3"}) == [first, second]
    assert read.first(DAY, ["it's %s"]) == second
    assert read(DAY, []) == read(DAY + dt.timedelta(days=1), ["B1"]) == []
    assert len(built) == 1


def test_a_prepared_query_compares_moments_in_any_zone(published_plan):
    route = Route.objects.earliest("starts_at", "pk")
    leaving = Prepared(lambda moment: Route.objects.filter(starts_at=moment).values_list("code", "starts_at"))
    assert (route.code, route.starts_at) in leaving(route.starts_at.astimezone(published_plan.rules.zone))


def test_a_prepared_query_brings_related_rows_along(published_plan, django_assert_num_queries):
    route = published_plan.routes.get(code="R0001")
    stops = Prepared(lambda route: Stop.objects.filter(route=route, kind="pickup").select_related("booking"))
    with django_assert_num_queries(1):
        assert [stop.booking.reference for stop in stops(route.pk)] == ["B1", "B2"]


def test_a_prepared_query_uses_the_connection_of_the_thread_that_asks(db):
    read = Prepared(lambda: Booking.objects.all())
    uncommitted = make_booking()

    def read_elsewhere():
        try:
            return read()
        finally:
            connection.close()

    assert read() == [uncommitted]
    with ThreadPoolExecutor() as pool:
        assert pool.submit(read_elsewhere).result() == []
