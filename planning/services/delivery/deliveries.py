"""Getting each version to the firms that it concerns. The rows are the queue, so a stopped worker loses nothing."""

import datetime as dt
import json
import logging

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Exists, Max, OuterRef
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from huey.contrib.djhuey import db_task

from planning.models import Channel, Delivery, DeliveryState, Plan, Subcontractor, Webhook, WebhookFormat
from planning.services.accounts.audit import record_export
from planning.services.delivery.updates import Update
from planning.services.delivery.webhooks import post
from planning.services.plans.versions import changes_between
from planning.wording import day
from routing.errors import InputError, Message

RETRY_AFTER_MINUTES = (1, 2, 5, 15, 30, 60, 120)

log = logging.getLogger(__name__)


class Refused(Exception):
    """The other side did not take it."""


def announce(plan: Plan, previous: Plan | None) -> None:
    """Queue word of a new version. A firm whose routes are all the same hears nothing."""
    firms = {change.latest.subcontractor for change in changes_between(previous, plan)}
    hooked = set(Webhook.objects.values_list("subcontractor", flat=True))
    wanted = [(firm, Channel.WEBHOOK) for firm in firms if firm.pk in hooked]
    wanted += [(firm, Channel.MAIL) for firm in firms if settings.SENDS_MAIL and _addresses(firm)]
    _queue([Delivery(plan=plan, subcontractor=firm, channel=channel) for firm, channel in wanted])


def send_again(delivery: Delivery) -> Delivery:
    """All of that firm's routes as they are now, since an older version must never overtake a newer one."""
    firm, date = delivery.subcontractor, delivery.plan.service_day
    if delivery.channel == Channel.WEBHOOK and not Webhook.objects.filter(subcontractor=firm).exists():
        raise InputError(Message("{firm} no longer has a webhook.", firm=firm.code))
    plan = Plan.objects.published().get(service_day=date)
    has_routes = plan.routes.filter(subcontractor=firm).exists()
    again = Delivery(plan=plan, subcontractor=firm, channel=delivery.channel, since=0 if has_routes else None)
    _queue([again])
    return again


def send_due() -> None:
    """A firm gets a day's versions in order, so a later one waits while an earlier one is being retried."""
    waiting = Delivery.objects.filter(state=DeliveryState.WAITING)
    same = {name: OuterRef(name) for name in ("subcontractor", "channel", "plan__service_day")}
    first_in_line = waiting.exclude(Exists(waiting.filter(**same, pk__lt=OuterRef("pk"))))
    while delivery := first_in_line.filter(due_at__lte=timezone.now()).order_by("attempts", "pk").first():
        _attempt(delivery)


@db_task()
def deliver() -> None:
    send_due()


def _queue(deliveries: list[Delivery]) -> None:
    for delivery in deliveries:
        delivery.due_at = timezone.now()
    if Delivery.objects.bulk_create(deliveries):
        transaction.on_commit(lambda: deliver(), robust=True)


def _attempt(delivery: Delivery) -> None:
    row, attempt = Delivery.objects.filter(pk=delivery.pk), delivery.attempts + 1
    since = _last_delivered(delivery) if delivery.since is None else delivery.since
    # Claiming it sets the next attempt too, which covers a worker that dies while sending.
    wait = dt.timedelta(minutes=RETRY_AFTER_MINUTES[min(attempt, len(RETRY_AFTER_MINUTES)) - 1])
    if not row.filter(attempts=delivery.attempts).update(attempts=attempt, since=since, due_at=timezone.now() + wait):
        return
    update = Update(delivery.plan, delivery.subcontractor, since)
    try:
        outcome = _call(delivery, update) if delivery.channel == Channel.WEBHOOK else _mail(update)
        state = DeliveryState.DELIVERED
    except Exception as error:  # whatever it is, the other firms' deliveries must go on
        outcome = str(error) if isinstance(error, Refused) else _cause(error)
        state = DeliveryState.WAITING if attempt <= len(RETRY_AFTER_MINUTES) else DeliveryState.FAILED
        log.warning("Delivery %s failed: %s", delivery.pk, outcome)
    row.update(state=state, log=[*delivery.log, {"at": timezone.now().isoformat(), "outcome": outcome}])


def _cause(error: Exception) -> str:
    """Never the error's own text, which may hold what the other side sent."""
    return getattr(error, "strerror", None) or type(error).__name__


def _last_delivered(delivery: Delivery) -> int:
    """So that the next version also brings what a failed one could not."""
    own = delivery.subcontractor.deliveries.filter(channel=delivery.channel, state=DeliveryState.DELIVERED)
    last = own.filter(plan__service_day=delivery.plan.service_day).aggregate(last=Max("plan__version"))["last"]
    return last or (0 if delivery.channel == Channel.WEBHOOK else (delivery.plan.version or 1) - 1)


def _call(delivery: Delivery, update: Update) -> str:
    webhook = update.firm.webhook
    if webhook.format == WebhookFormat.JSON:
        body, content_type = json.dumps(update.as_data(), ensure_ascii=False).encode(), "application/json"
    elif update.changes:
        body, content_type = update.as_suti(), "application/xml"
    else:
        return "–"  # SUTI has no document without a message
    status = post(webhook, str(delivery.message_id), body, content_type)
    if not 200 <= status < 300:
        raise Refused(f"HTTP {status}")
    subject = f"webhook {update.firm.code} {update.plan.service_day} version {update.plan.version}"
    record_export(None, subject, sum(route.rides for route in update.itineraries))
    return f"HTTP {status}"


def _mail(update: Update) -> str:
    plan = update.plan
    names = {"day": day(plan.service_day), "version": plan.version}
    if update.since:
        subject = gettext("Your routes for %(day)s have changed (version %(version)s)") % names
    else:
        subject = gettext("Your routes for %(day)s (version %(version)s)") % names
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("firm-day", args=[plan.service_day])
    text = render_to_string("versions/firm_mail.txt", {"update": update, "plan": plan, "link": link})
    send_mail(subject, text, None, _addresses(update.firm))
    return "SMTP OK"


def _addresses(firm: Subcontractor) -> list[str]:
    return sorted({firm.email, *firm.users.filter(is_active=True).values_list("email", flat=True)} - {""})
