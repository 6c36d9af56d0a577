"""What a run must leave alone."""

import datetime as dt
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from planning.models import Acceptance, Booking, Cutoff, Plan, Run
from routing.model.booking import Booking as EngineBooking

REVIEW = dt.timedelta(minutes=30)  # for a planner to look at a new draft and publish it


class RunInput(NamedTuple):
    bookings: list[EngineBooking]
    kept: list[str]  # the codes of routes that stay as they are
    not_before: dt.datetime | None  # no other route leaves before this


def earliest_change(date: dt.date, search_s: int = 0) -> dt.datetime | None:
    """Until a day is published no driver is under way, so an old day can still be studied."""
    if not Plan.objects.published().filter(service_day=date).exists():
        return None
    return timezone.now() + dt.timedelta(seconds=search_s) + REVIEW


def input_of(run: Run) -> RunInput:
    bookings = Booking.objects.active().filter(service_day=run.service_day)
    if run.source is None:
        at_cutoff = Cutoff.objects.filter(run=run).exists()  # after downtime, the day may have begun
        soonest = timezone.now() + dt.timedelta(seconds=run.search_s) + REVIEW
        return RunInput(bookings.to_engine(), [], soonest if at_cutoff else None)
    not_before = earliest_change(run.service_day, run.search_s)
    stays = Q(pinned=True) | Q(acceptance=Acceptance.ACCEPTED) | ~Q(overruled="")
    if not_before:
        stays |= Q(starts_at__lt=not_before) & ~Q(acceptance=Acceptance.REJECTED)
    kept = run.source.routes.filter(stays)
    # Somebody who cancels at the door is still in the route.
    no_shows = Booking.objects.filter(stops__route__in=kept, cancelled_at__isnull=False).distinct()
    return RunInput(bookings.to_engine() + no_shows.to_engine(), list(kept.values_list("code", flat=True)), not_before)


def publishes_itself(run: Run) -> bool:
    """A cutoff's run never replaces what drivers have, even if that was published while it ran."""
    overtaken = Plan.objects.published().filter(service_day=run.service_day).exists()
    return run.publish and not (overtaken and Cutoff.objects.filter(run=run).exists())
