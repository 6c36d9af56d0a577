"""Storing and loading plans. A plan is saved whole or not at all."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db import transaction
from django.db.models import F, Model, Q

from planning.messages import Conflict, pack
from planning.models import Base, Booking, Plan, PlanStatus, Route, Stop, Unplanned, User
from planning.models.booking import terms_of
from planning.services.plans.figures import store_figures
from planning.services.plans.route_rows import create_routes
from routing.errors import InputError, Message
from routing.model import plan as engine
from routing.model.booking import Booking as EngineBooking
from routing.model.place import Point

ANSWER = ("acceptance", "rejection_reason", "answered_at")
CREW = ("driver", "licence_plate")


@transaction.atomic
def save_plan(
    plan: engine.Plan,
    bookings: Sequence[EngineBooking],
    *,
    user: User | None = None,
    parent: Plan | None = None,
    rule_set_name: str = "",
) -> Plan:
    """Store a new draft. `bookings` are as they were planned; `parent` is the plan whose route ids it goes on with."""
    stamp = plan.map or engine.MapStamp("", "")
    stored = Plan.objects.create(
        service_day=plan.date,
        parent=parent,
        rule_set_name=rule_set_name or (parent.rule_set_name if parent else ""),
        settings=plan.rules.to_dict(),
        shares=dict(plan.shares),
        map_name=stamp.name,
        map_version=stamp.version,
        map_approximate=stamp.approximate,
        created_by=user,
    )
    _store(stored, plan, plan.routes, bookings, list(parent.routes.all()) if parent else [])
    return stored


@transaction.atomic
def update_draft(
    draft: Plan, plan: engine.Plan, bookings: Sequence[EngineBooking], changed: Collection[str], *, revision: int
) -> None:
    """Replace the routes with the `changed` ids by those of `plan`; an id that `plan` lacks is removed."""
    if not Plan.objects.filter(pk=draft.pk, status=PlanStatus.DRAFT, revision=revision).update(
        revision=F("revision") + 1
    ):
        raise Conflict(Message("Somebody else has changed or published this plan. Look at it again first."))
    draft.revision = revision + 1
    earlier = list(draft.routes.filter(code__in=changed))
    draft.routes.filter(code__in=changed).delete()
    _store(draft, plan, [route for route in plan.routes if route.id in changed], bookings, earlier)


@transaction.atomic
def copy_as_draft(plan: Plan, user: User | None = None) -> Plan:
    """A draft with the same routes, answers and figures: the start of a published plan's next version."""
    draft = Plan.objects.get(pk=plan.pk)
    fresh = {"status": PlanStatus.DRAFT, "version": None, "revision": 0, "published_at": None, "published_by": None}
    _copy([draft], parent=plan, created_by=user, **fresh)
    routes = {route.pk: route for route in plan.routes.all()}
    _copy(list(routes.values()), plan=draft)
    stops = list(Stop.objects.filter(route__plan=plan))
    for stop in stops:
        stop.route_id = routes[stop.route_id].pk
    _copy(stops)
    _copy(list(plan.unplanned.all()), plan=draft)
    _copy(list(plan.figures.all()), plan=draft)
    return draft


def discard_draft(draft: Plan) -> None:
    with transaction.atomic():
        if not Plan.objects.select_for_update().filter(pk=draft.pk, status=PlanStatus.DRAFT).exists():
            raise Conflict(Message("Only a draft can be discarded."))
        draft.children.update(parent=draft.parent)
        draft.delete()


def load_plan(stored: Plan, only: Collection[str] | None = None) -> engine.Plan:
    """With `only`, just the routes with those codes."""
    rows = stored.routes.all() if only is None else stored.routes.filter(code__in=only)
    stops, rides = defaultdict(list), {}
    columns = ("route_id", "kind", "time", "drive_s", "drive_m", "booking__reference", "direct_s", "paid_m")
    for route_id, kind, time, drive_s, drive_m, reference, direct_s, paid_m in Stop.objects.filter(
        route__in=rows
    ).values_list(*columns):
        stops[route_id].append(engine.Stop(engine.StopKind(kind), time, drive_s, drive_m, reference or ""))
        if kind == engine.StopKind.PICKUP:
            rides[reference] = engine.Ride(direct_s, paid_m)
    routes = tuple(
        engine.Route(
            row.code,
            row.subcontractor.code,
            row.base_code,
            row.vehicle,
            tuple(stops[row.pk]),
            row.fee_cents,
            row.overruled,
        )
        for row in rows.select_related("subcontractor").order_by("code")
    )
    unplanned = tuple(
        engine.Unplanned(row.booking.reference, engine.Cause(row.cause), row.reason)
        for row in stored.unplanned.select_related("booking").order_by("pk")
    )
    return engine.Plan(stored.service_day, routes, rides, unplanned, stored.rules, stored.shares, map=stored.map)


def bookings_of(stored: Plan) -> Any:
    """The bookings that a plan has in a route or lists as unplanned, even if cancelled since."""
    in_route = Stop.objects.filter(route__plan=stored, kind=engine.StopKind.PICKUP).values("booking")
    return Booking.objects.filter(Q(pk__in=in_route) | Q(pk__in=stored.unplanned.values("booking")))


def carry_over(routes: Sequence[Route], earlier: Sequence[Route], *, pins: bool) -> None:
    """The driver stays with a route at the same firm. An answer stays only while the route is exactly the same."""
    by_code, by_fingerprint = {route.code: route for route in earlier}, {route.fingerprint: route for route in earlier}
    carried, changed = ("pinned", *CREW, *ANSWER), []
    for route in routes:
        namesake, twin = by_code.get(route.code), by_fingerprint.get(route.fingerprint)
        crewed = twin or (namesake if namesake and namesake.subcontractor_id == route.subcontractor_id else None)
        blank = Route()
        values = {name: getattr(twin or blank, name) for name in ANSWER}
        values |= {name: getattr(crewed or blank, name) for name in CREW}
        values["pinned"] = namesake.pinned if pins and namesake else route.pinned
        if any(getattr(route, name) != values[name] for name in carried):
            changed.append(Route(pk=route.pk, **values))
    Route.objects.bulk_update(changed, carried, batch_size=100)


def _store(
    stored: Plan,
    plan: engine.Plan,
    routes: Sequence[engine.Route],
    bookings: Sequence[EngineBooking],
    earlier: Sequence[Route],
) -> None:
    by_id = {booking.id: booking for booking in bookings}
    ids = dict(Booking.objects.filter(service_day=plan.date).values_list("reference", "pk"))
    bases = {route.base_code: route.base_point for route in earlier}
    bases |= {code: Point(lat, lon) for code, lat, lon in Base.objects.values_list("code", "lat", "lon")}
    _check_still_stored(routes, plan.unplanned, ids, bases)
    rows = create_routes(stored, plan, routes, by_id, ids, bases)
    if earlier:
        carry_over(rows, earlier, pins=True)
    stored.unplanned.all().delete()
    Unplanned.objects.bulk_create(
        Unplanned(
            plan=stored,
            booking_id=ids[ride.booking],
            booking_terms=terms_of(by_id[ride.booking]),
            cause=ride.cause.value,
            message=pack(ride.reason),
        )
        for ride in plan.unplanned
    )
    store_figures(stored, plan, bookings)


def _check_still_stored(
    routes: Sequence[engine.Route],
    unplanned: Sequence[engine.Unplanned],
    booking_ids: Mapping[str, int],
    bases: Mapping[str, Point],
) -> None:
    references = {booking for route in routes for booking in route.bookings} | {ride.booking for ride in unplanned}
    if gone := references - booking_ids.keys():
        raise InputError(Message("Booking {booking} is no longer on this day. Plan the day again.", booking=min(gone)))
    if gone := {route.base for route in routes} - bases.keys():
        raise InputError(Message("Base {base} no longer exists. Plan the day again.", base=min(gone)))


def _copy(rows: Sequence[Model], **changes: Any) -> None:
    for row in rows:
        row.pk, row._state.adding = None, True
        for name, value in changes.items():
            setattr(row, name, value)
    if rows:
        type(rows[0])._default_manager.bulk_create(rows, batch_size=2000)
