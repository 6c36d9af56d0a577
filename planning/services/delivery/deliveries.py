"""Getting each version to the subcontractors that it concerns.

The rows are the queue, so a stopped worker loses nothing. A delivery makes up the whole difference between what its
subcontractor may have and its version. So a newer one can always take the place of an older one.
"""

import datetime as dt
import json
import logging
from itertools import takewhile
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from huey.contrib.djhuey import db_task

from planning.models import Channel, Delivery, DeliveryState, Plan, Subcontractor, Webhook, WebhookFormat
from planning.models.delivery import DeliveryQuerySet
from planning.prepared import Prepared
from planning.services.accounts.audit import record_export
from planning.services.delivery import holdings
from planning.services.delivery.calling import cause_of, post
from planning.services.delivery.suti import suti_orders
from planning.services.delivery.updates import Update
from planning.services.plans.closing import is_closed
from planning.services.plans.itinerary import itineraries
from planning.services.plans.versions import changes_between, version_before
from planning.wording import day
from routing.errors import InputError, Message

RETRY_AFTER_MINUTES = (1, 2, 5, 15, 30, 60, 120)
LONGEST_ATTEMPT = dt.timedelta(minutes=1)

log = logging.getLogger(__name__)


class Refused(Exception):
    """The other side did not take it."""


def announce(plan: Plan, previous: Plan | None) -> None:
    """Queue word of a new version. A subcontractor that is up to date, and whose routes are the same, hears nothing."""
    firms = {change.latest.subcontractor for change in changes_between(previous, plan)}
    if previous is None:  # a restore may have taken away a plan that was sent
        firms |= set(Subcontractor.objects.filter(pk__in=holdings.holders(plan.service_day)))
    lines = {(firm, channel) for firm in firms for channel in channels_of(firm)}
    given_up = _of_day(plan.service_day).filter(state=DeliveryState.FAILED).newest().select_related("subcontractor")
    lines |= {(old.subcontractor, old.channel) for old in given_up if old.channel in channels_of(old.subcontractor)}
    _queue([Delivery(plan=plan, subcontractor=firm, channel=channel) for firm, channel in lines])


def channels_of(firm: Subcontractor) -> list[str]:
    wanted = {
        Channel.WEBHOOK: Webhook.objects.filter(subcontractor=firm).exists(),
        Channel.MAIL: settings.SENDS_MAIL and mail_addresses(firm),
    }
    return [channel for channel, is_wanted in wanted.items() if is_wanted]


def open_days() -> list[dt.date]:
    """Those that are published, and have not closed."""
    latest_first = Plan.objects.published().order_by("-service_day").values_list("service_day", flat=True)
    return sorted(takewhile(lambda date: not is_closed(date), latest_first))


@transaction.atomic
def send_again(delivery: Delivery) -> Delivery:
    """Software that is behind gets what it lacks. If it seemed up to date, it may have lost anything."""
    firm, date = delivery.subcontractor, delivery.plan.service_day
    if delivery.channel == Channel.WEBHOOK and Channel.WEBHOOK not in channels_of(firm):
        raise InputError(Message("{firm} no longer has a webhook.", firm=firm.code))
    plan = _hold_published(date)
    if delivery.channel == Channel.WEBHOOK and _line_of(delivery).latest("pk").state == DeliveryState.DELIVERED:
        holdings.doubt_all(firm, date)
    return _queue([Delivery(plan=plan, subcontractor=firm, channel=delivery.channel, since=0)])[0]


@transaction.atomic
def send_failing_again(date: dt.date) -> int:
    return len([send_again(delivery) for delivery in _of_day(date).failing(timezone.now())])


@transaction.atomic
def send_day(date: dt.date, firm: Subcontractor, channel: str) -> None:
    """All of a published day, unless the subcontractor never had a part in it."""
    plan = _hold_published(date)
    if firm.routes.filter(plan__service_day=date, first_version__gt=0).exists() or firm.pk in holdings.holders(date):
        _queue([Delivery(plan=plan, subcontractor=firm, channel=channel, since=0)])


def send_due() -> None:
    """One call at a time for a day and a subcontractor, so that an older one cannot overtake a newer one."""
    _drop_overtaken()
    while delivery := _next_due.first(timezone.now()):
        _attempt(delivery)


@Prepared
def _next_due(now: dt.datetime) -> QuerySet[Delivery]:
    due = Delivery.objects.filter(state=DeliveryState.WAITING, due_at__lte=now).newest().while_none_is_being_sent(now)
    return due.select_related("plan", "subcontractor__webhook").order_by("attempts", "pk")[:1]


@db_task()
def deliver() -> None:
    send_due()


def _of_day(date: dt.date) -> DeliveryQuerySet:
    return Delivery.objects.filter(plan__service_day=date)


def _line_of(delivery: Delivery) -> QuerySet[Delivery]:
    return _of_day(delivery.plan.service_day).filter(subcontractor=delivery.subcontractor, channel=delivery.channel)


def _hold_published(date: dt.date) -> Plan:
    """Publishing takes the same locks, so no later version is queued before this one."""
    list(Plan.objects.select_for_update().filter(service_day=date).order_by("pk").values_list("pk"))
    return Plan.objects.published().get(service_day=date)


def _queue(deliveries: list[Delivery]) -> list[Delivery]:
    deliveries.sort(key=lambda delivery: (delivery.subcontractor.code, delivery.channel))
    for delivery in deliveries:
        delivery.due_at = timezone.now()
    if Delivery.objects.bulk_create(deliveries):
        _drop_overtaken()
        transaction.on_commit(lambda: deliver(), robust=True)
    return deliveries


@Prepared
def _overtaken() -> QuerySet[Delivery, Any]:
    return Delivery.objects.filter(state=DeliveryState.WAITING).overtaken().values_list("pk", flat=True)


def _drop_overtaken() -> None:
    if overtaken := _overtaken():
        Delivery.objects.filter(pk__in=overtaken, state=DeliveryState.WAITING).update(state=DeliveryState.REPLACED)


def _attempt(delivery: Delivery) -> None:
    row, attempt, now = Delivery.objects.filter(pk=delivery.pk), delivery.attempts + 1, timezone.now()
    waiting = row.filter(state=DeliveryState.WAITING)
    since = _version_held(delivery) if delivery.since is None else delivery.since
    # Claiming it sets the next attempt too, which covers a worker that dies while sending.
    wait = dt.timedelta(minutes=RETRY_AFTER_MINUTES[min(attempt, len(RETRY_AFTER_MINUTES)) - 1])
    claimed = waiting.filter(attempts=delivery.attempts).update(
        attempts=attempt, since=since, due_at=now + wait, sending_until=now + LONGEST_ATTEMPT
    )
    if not claimed:  # another worker was first, or a newer delivery has replaced it
        return
    try:
        outcome = _call(delivery, since) if delivery.channel == Channel.WEBHOOK else _mail(delivery, since)
        row.update(state=DeliveryState.DELIVERED)
    except Exception as error:  # whatever it is, the other subcontractors' deliveries must go on
        outcome = str(error) if isinstance(error, Refused) else cause_of(error)
        log.warning("Delivery %s failed: %s", delivery.pk, outcome)
        if attempt > len(RETRY_AFTER_MINUTES):
            waiting.update(state=DeliveryState.FAILED)
    row.update(sending_until=None, log=[*delivery.log, {"at": timezone.now().isoformat(), "outcome": outcome}])


def _version_held(delivery: Delivery) -> int:
    """The last version that arrived, so that this delivery also brings what failed ones could not."""
    line = _line_up_to(delivery.pk, delivery.plan.service_day, delivery.subcontractor_id, delivery.channel)
    for earlier in line:
        if earlier.state == DeliveryState.DELIVERED:
            return earlier.plan.version or 0
        if earlier.since == 0:  # the whole day is still owed
            return 0
    # A reader of mail has seen the versions before its first one in the dashboard.
    return version_before(line[-1].plan) if delivery.channel == Channel.MAIL else 0


@Prepared
def _line_up_to(last_id: int, date: dt.date, firm_id: int, channel: str) -> QuerySet[Delivery]:
    line = _of_day(date).filter(subcontractor=firm_id, channel=channel, pk__lte=last_id)
    return line.select_related("plan").order_by("-pk")


def _call(delivery: Delivery, since: int) -> str:
    plan, firm = delivery.plan, delivery.subcontractor
    webhook, shortfall = firm.webhook, holdings.note_attempt(delivery)
    if webhook.format == WebhookFormat.JSON:
        update = Update(plan, firm, since, shortfall.codes)
        routes, content_type = update.itineraries, "application/json"
        body = json.dumps(update.as_data(), ensure_ascii=False).encode()
    elif shortfall.codes:
        routes, content_type = itineraries(list(shortfall.to_order)), "application/xml"
        body = suti_orders(firm, routes, shortfall.to_order, [sent.order_id for sent in shortfall.to_cancel])
    else:
        return "–"  # SUTI has no document without a message
    status = post(webhook, str(delivery.message_id), body, content_type)
    if not 200 <= status < 300:
        raise Refused(f"HTTP {status}")
    holdings.note_receipt(delivery, shortfall)
    subject = f"webhook {firm.code} {plan.service_day} version {plan.version}"
    record_export(None, subject, sum(route.rides for route in routes))
    return f"HTTP {status}"


def _mail(delivery: Delivery, since: int) -> str:
    plan = delivery.plan
    update = Update(plan, delivery.subcontractor, since)
    names = {"day": day(plan.service_day), "version": plan.version}
    if update.since:
        subject = gettext("Your routes for %(day)s have changed (version %(version)s)") % names
    else:
        subject = gettext("Your routes for %(day)s (version %(version)s)") % names
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("firm-day", args=[plan.service_day])
    text = render_to_string("versions/firm_mail.txt", {"update": update, "plan": plan, "link": link})
    send_mail(subject, text, None, mail_addresses(update.firm))
    return "SMTP OK"


def mail_addresses(firm: Subcontractor) -> list[str]:
    return sorted({firm.email, *firm.users.filter(is_active=True).values_list("email", flat=True)} - {""})
