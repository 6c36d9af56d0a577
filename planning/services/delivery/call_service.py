"""Moved pickups for the planning centre's own call or text service, and as a file for whoever rings round."""

import datetime as dt
import hashlib
import json
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from django.db import transaction
from django.db.models import F, Q
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import serializers

from planning.download import download
from planning.models import Action, CallService, Plan, User
from planning.models.delivery import new_secret
from planning.services.accounts.audit import record, record_export
from planning.services.delivery.calling import cause_of, post
from planning.services.delivery.webhooks import address_fault
from planning.services.driving.telling import Pickup, mark_sent, to_send, to_tell
from planning.spreadsheets import Column, Kind, Table, dutch_csv, workbook
from routing.errors import InputError, Problem

PICKUPS_A_CALL = 500
LONGEST_CALL = dt.timedelta(minutes=5)
FILE_TYPES = ("xlsx", "csv")


class MovedPickupSerializer(serializers.Serializer):
    booking = serializers.IntegerField(source="booking.pk")
    reference = serializers.CharField(source="booking.reference")
    passenger = serializers.CharField(source="booking.passenger")
    phone = serializers.CharField(source="booking.phone")
    subcontractor = serializers.CharField(source="route.subcontractor.code")
    route = serializers.CharField(source="route.code")
    told = serializers.DateTimeField(help_text="The pickup time that the passenger last heard.")
    time = serializers.DateTimeField(help_text="The pickup time to tell.")
    minutes = serializers.IntegerField(help_text="Later than told. Below zero is earlier.")
    expected = serializers.BooleanField(source="is_expected", help_text="From the driver's reports, not from the plan.")


@transaction.atomic
def set_call_service(url: str, user: User, *, renew: bool = False) -> str | None:
    """An empty address removes it. Returns the secret if that is new."""
    if not url:
        if CallService.objects.all().delete()[0]:
            record(user, Action.WEBHOOK_REMOVED, "call service")
        return None
    if fault := address_fault(url):
        raise InputError(Problem(fault, column="url"))
    values = {"url": url, "failure": ""} | ({"secret": new_secret()} if renew else {})
    service, created = CallService.objects.update_or_create(pk=1, defaults=values)
    record(user, Action.WEBHOOK, f"call service {urlsplit(url).hostname}")
    return service.secret if created or renew else None


def send_moved_pickups() -> None:
    """What a call fails to bring is worked out afresh for the next, so no old time arrives after a newer one."""
    now, row = timezone.now(), CallService.objects.all()
    if not row.filter(Q(sending_until=None) | Q(sending_until__lt=now)).update(sending_until=now + LONGEST_CALL):
        return  # there is none, or another worker is calling
    failure = ""
    try:
        plans = Plan.objects.published().filter(service_day__gte=timezone.localdate() - dt.timedelta(days=1))
        for date in plans.order_by("service_day").values_list("service_day", flat=True):
            if not failure and (pickups := to_send(date)[:PICKUPS_A_CALL]):
                failure = _call(row.get(), date, pickups)
    finally:
        row.update(sending_until=None, failure=failure)


def list_download(user: User, date: dt.date, file_type: str) -> HttpResponse:
    columns = [Column(title) for title in (_("Booking"), _("Passenger"), _("Phone"), _("Subcontractor"), _("Route"))]
    columns += [Column(_("Was told"), Kind.MOMENT), Column(_("New time"), Kind.MOMENT)]
    rows = []
    for pickup in to_tell(date):
        booking, route = pickup.booking, pickup.route
        who = [booking.reference, booking.passenger, booking.phone, route.subcontractor.name, route.code]
        rows.append([*who, timezone.localtime(pickup.told), timezone.localtime(pickup.time)])
    table = Table(_("Passengers to tell"), columns, rows)
    record_export(user, f"passengers to tell {date}", len(rows))
    return download(dutch_csv(table) if file_type == "csv" else workbook([table]), f"to tell {date}", file_type)


def _call(service: CallService, date: dt.date, pickups: Sequence[Pickup]) -> str:
    """Returns why it failed, if it did."""
    rows: Any = MovedPickupSerializer(pickups, many=True).data
    body = json.dumps({"type": "pickups.moved", "date": str(date), "pickups": rows}, ensure_ascii=False).encode()
    try:
        # A retry of the same list has the same id. The count keeps a later, equal list from being taken for one.
        message_id = hashlib.sha256(body + str(service.calls_taken).encode()).hexdigest()[:32]
        status = post(service, message_id, body, "application/json")
    except Exception as error:  # whatever it is, planners must see that nothing arrives
        return cause_of(error)
    if not 200 <= status < 300:
        return f"HTTP {status}"
    mark_sent(date, pickups)
    CallService.objects.update(calls_taken=F("calls_taken") + 1)
    record_export(None, f"call service {date}", len(pickups))
    return ""
