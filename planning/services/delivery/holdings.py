"""Which routes a subcontractor's software holds, as far as its answers tell.

A call that got no good answer may still have been handled. What it carried is doubtful until the next one.
"""

import datetime as dt
from collections.abc import Collection
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from planning.models import Delivery, Holding, Plan, Route, SentRoute, Subcontractor
from planning.prepared import Prepared
from planning.services.delivery.order_ids import order_ids
from planning.services.plans.versions import routes_of_firm

_all_sent = Prepared(lambda firm_id, date: SentRoute.objects.filter(subcontractor=firm_id, service_day=date))


class Shortfall(NamedTuple):
    """What takes the software from all that it may hold to exactly the routes of a version."""

    to_order: dict[Route, str]  # with the id of each order
    to_cancel: list[SentRoute]

    @property
    def codes(self) -> set[str]:
        return {route.code for route in self.to_order} | {sent.code for sent in self.to_cancel}


@transaction.atomic
def note_attempt(delivery: Delivery) -> Shortfall:
    """Before the call, so that a worker that dies during it leaves the doubt on record. Each attempt gets the same."""
    firm, date = delivery.subcontractor, delivery.plan.service_day
    sent = _all_sent(firm.pk, date)
    routes = {(route.code, route.fingerprint): route for route in routes_of_firm(delivery.plan, firm)}
    standing = [row for row in sent if row.holding == Holding.HELD or row.message_id == delivery.message_id]
    staying = {key: row for row in standing if (key := (row.code, row.fingerprint)) in routes}
    going = {row for row in sent if row.holding != Holding.CANCELLED} - set(staying.values())
    if going:
        _doubt(SentRoute.objects.filter(pk__in=[row.pk for row in going]))

    used, new = {row.order_id for row in sent}, []
    # After a restore, a draft's route can be published for a second time. Its id has then been a message's already.
    sent_before = {(row.code, row.fingerprint) for row in sent}
    for route, order_id in order_ids([route for key, route in routes.items() if key not in staying]).items():
        is_repeat = order_id in used or (route.code, route.fingerprint) in sent_before
        repeat = f"-{delivery.message_id.hex[:8]}" if is_repeat else ""
        new.append(_row(route, order_id + repeat, delivery.message_id))
    SentRoute.objects.bulk_create(new)
    own = [row for row in (*staying.values(), *new) if row.message_id == delivery.message_id]
    return Shortfall(
        {routes[row.code, row.fingerprint]: row.order_id for row in sorted(own, key=lambda row: row.code)},
        sorted(going, key=lambda row: row.order_id),
    )


@transaction.atomic
def note_receipt(delivery: Delivery, shortfall: Shortfall) -> None:
    sent = _sent_to(delivery.subcontractor, delivery.plan.service_day)
    sent.filter(message_id=delivery.message_id).update(holding=Holding.HELD, message_id=None)
    sent.filter(pk__in=[row.pk for row in shortfall.to_cancel]).update(holding=Holding.CANCELLED)


def doubt_all(firm: Subcontractor, date: dt.date) -> None:
    """The next call then replaces every route."""
    _doubt(_sent_to(firm, date))


def suspect(firm: Subcontractor, plan: Plan) -> None:
    """For when calls have gone unrecorded: any route of this version may have been ordered, or cancelled."""
    routes = order_ids(plan.routes.filter(subcontractor=firm))
    SentRoute.objects.bulk_create([_row(route, order_id) for route, order_id in routes.items()], ignore_conflicts=True)
    doubt_all(firm, plan.service_day)


def holders(date: dt.date) -> Collection[int]:
    """The ids of the subcontractors that may hold a route of this day."""
    sent = SentRoute.objects.filter(service_day=date).exclude(holding=Holding.CANCELLED)
    return set(sent.values_list("subcontractor", flat=True))


def _row(route: Route, order_id: str, message_id: UUID | None = None) -> SentRoute:
    return SentRoute(
        subcontractor_id=route.subcontractor_id,
        service_day=route.plan.service_day,
        code=route.code,
        fingerprint=route.fingerprint,
        order_id=order_id,
        message_id=message_id,
    )


def _sent_to(firm: Subcontractor, date: dt.date) -> QuerySet[SentRoute]:
    return SentRoute.objects.filter(subcontractor=firm, service_day=date)


def _doubt(sent: QuerySet[SentRoute]) -> None:
    sent.exclude(holding=Holding.CANCELLED).update(holding=Holding.DOUBTFUL, message_id=None)
