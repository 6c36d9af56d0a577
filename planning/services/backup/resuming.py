"""Going on from a restored database, which is behind on what subcontractors have been told."""

import datetime as dt

from django.contrib.sessions.models import Session
from django.utils import timezone

from planning.models import Action, Booking, Plan, Route, Subcontractor, UsedNumbers, Webhook, WebhookFormat
from planning.services.accounts.audit import record
from planning.services.backup.counters import last_ids, skip_ids
from planning.services.backup.later_work import LaterWork
from planning.services.delivery import holdings
from planning.services.delivery.deliveries import channels_of, open_days, send_day
from planning.services.plans.figures import recount_days_under_way
from planning.services.plans.numbering import last_route_number, next_version

# What is skipped when nothing tells how far the lost work had come.
SPARE_VERSIONS, SPARE_ROUTES = 100, 1000
SPARE_IDS = {Plan: 10_000, Route: 1_000_000, Booking: 1_000_000}
DAYS_AHEAD = 7  # for which a first version may have been published since


def resume(made_at: dt.datetime, later: LaterWork | None, *, unchanged: bool) -> list[str]:
    """Returns what an administrator must still look at."""
    notes = []
    if later:
        notes = later.carry_over()
    elif not unchanged:
        notes = _allow_for_unknown_work()
    Session.objects.all().delete()
    record(None, Action.RESTORE, made_at.isoformat())
    if not unchanged:
        recount_days_under_way(since=made_at)
        lines = [(firm, channel) for firm in Subcontractor.objects.all() for channel in channels_of(firm)]
        for day in open_days():
            for firm, channel in lines:
                send_day(day, firm, channel)
    return notes


def _allow_for_unknown_work() -> list[str]:
    days = {timezone.localdate() + dt.timedelta(offset) for offset in range(-1, DAYS_AHEAD + 1)}
    days |= set(Booking.objects.filter(service_day__gt=max(days)).values_list("service_day", flat=True).distinct())
    for day in days:
        UsedNumbers(day, next_version(day) - 1 + SPARE_VERSIONS, last_route_number(day) + SPARE_ROUTES).save()
    last = last_ids()
    skip_ids({model._meta.db_table: last[model._meta.db_table] + spare for model, spare in SPARE_IDS.items()})
    webhooks = Webhook.objects.select_related("subcontractor")
    for plan in Plan.objects.published().filter(service_day__in=open_days()):
        for webhook in webhooks:
            holdings.suspect(webhook.subcontractor, plan)

    notes = [
        "What happened after this backup is not known. Repeat any later changes to users, tokens and webhooks,"
        " and any erasures, and ask subcontractors to check their answers."
    ]
    if suti := [webhook.subcontractor.code for webhook in webhooks if webhook.format == WebhookFormat.SUTI]:
        notes.append(f"SUTI orders sent after the backup cannot be cancelled. Ask {', '.join(suti)} to delete those.")
    return notes
