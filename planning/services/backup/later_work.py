"""What a restore cannot take back, because the world outside has seen it: numbers, orders, answers and access."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Self

from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Q
from knox.models import AuthToken

from planning.models import (
    Action,
    AuditEntry,
    Booking,
    CallService,
    DriverLink,
    Event,
    Plan,
    Route,
    SentRoute,
    Subcontractor,
    ToldTime,
    UsedNumbers,
    User,
    Webhook,
)
from planning.services.backup.counters import last_ids, skip_ids
from planning.services.driving.recording import record_again
from planning.services.plans.numbering import last_route_number, next_version
from planning.services.privacy.erasing import erase_again

ANSWER = ("acceptance", "rejection_reason", "answered_at")


@dataclass(frozen=True)
class LaterWork:
    """Read from the database that a restore is about to replace. An id means the same in both."""

    last_ids: dict[str, int]
    numbers: list[UsedNumbers]
    sent: list[SentRoute]
    webhooks: list[Webhook]
    links: list[DriverLink]
    events: list[Event]
    call_service: list[CallService]
    told: list[ToldTime]
    answered: list[Route]
    users: dict[int, User]
    tokens: list[str]
    erased: list[int]
    audit: list[AuditEntry]

    @classmethod
    def since(cls, made_at: dt.datetime) -> Self | None:
        """None if this database cannot tell: it is new, damaged or out of date, or the backup was not made from it."""
        try:
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                return None
            entries = AuditEntry.objects.filter(action__in=[Action.BACKUP, Action.RESTORE])
            if not entries.filter(subject__endswith=made_at.isoformat()).exists():
                return None
            return cls._read(made_at)
        except DatabaseError:
            return None

    @classmethod
    def _read(cls, made_at: dt.datetime) -> Self:
        days = set(Plan.objects.filter(published_at__gte=made_at).values_list("service_day", flat=True))
        days |= set(UsedNumbers.objects.values_list("service_day", flat=True))
        return cls(
            last_ids=last_ids(),
            numbers=[UsedNumbers(day, next_version(day) - 1, last_route_number(day)) for day in sorted(days)],
            sent=list(SentRoute.objects.all()),
            webhooks=list(Webhook.objects.all()),
            links=list(DriverLink.objects.all()),
            events=list(
                Event.objects.filter(Q(received_at__gte=made_at) | Q(packed_cause__isnull=False)).order_by("pk")
            ),
            call_service=list(CallService.objects.all()),
            told=list(ToldTime.objects.all()),
            answered=list(Route.objects.filter(answered_at__gte=made_at).only(*ANSWER)),
            users=User.objects.in_bulk(),
            tokens=list(AuthToken.objects.values_list("pk", flat=True)),
            erased=list(Booking.objects.filter(erased_at__gte=made_at).values_list("pk", flat=True)),
            audit=list(AuditEntry.objects.filter(at__gte=made_at)),
        )

    def carry_over(self) -> list[str]:
        """Into the restored database. Returns what an administrator must still look at."""
        skip_ids(self.last_ids)
        for numbers in self.numbers:
            numbers.save()
        self._keep_the_record()
        firms = set(Subcontractor.objects.values_list("pk", flat=True))
        _replace_all(SentRoute, [row for row in self.sent if row.subcontractor_id in firms])
        _replace_all(Webhook, [row for row in self.webhooks if row.subcontractor_id in firms])
        _replace_all(DriverLink, [row for row in self.links if row.subcontractor_id in firms])
        _replace_all(CallService, self.call_service)
        booked = set(Booking.objects.filter(erased_at=None).values_list("pk", flat=True))
        _replace_all(ToldTime, [row for row in self.told if row.booking_id in booked])
        Route.objects.bulk_update(self.answered, ANSWER, batch_size=500)
        lost_reports = record_again(self.events)  # drivers will not tap a second time
        AuthToken.objects.exclude(pk__in=self.tokens).delete()

        notes = [f"Switched off, because their access has changed since: {name}." for name in self._shut_out()]
        if any(row.subcontractor_id not in firms for row in self.webhooks):
            notes.append("Subcontractors that were added since are gone, but their software still holds routes.")
        if lost_reports:
            notes.append(
                f"Reports of actual times that are gone, with the later routes that they were of: {lost_reports}."
            )
        if coming := erase_again(self.erased):
            notes.append(f"Erased since, but back and still to be driven: {', '.join(coming)}. Cancel and erase them.")
        published = set(Plan.objects.published().values_list("service_day", flat=True))
        for day in (row.service_day for row in self.numbers if row.version and row.service_day not in published):
            notes.append(f"{day} was first published later. Subcontractors hold those routes until you publish it.")
        return notes

    def _keep_the_record(self) -> None:
        known = AuditEntry.objects.in_bulk([entry.pk for entry in self.audit])
        for entry in self.audit:
            if entry.pk not in known:
                entry.save_base(raw=True)  # or it would be stamped with the present time

    def _shut_out(self) -> list[str]:
        """Nobody gets back an access or a password that was taken away. Returns the names of those now switched off."""
        names = []
        for user in User.objects.filter(pk__in=self.users):
            later = self.users[user.pk]
            if user.is_active and user.access != later.access:
                user.is_active = False
                AuthToken.objects.filter(user=user).delete()
                names.append(user.username)
            user.password = later.password
            user.save(update_fields=["is_active", "password"])
        return names


def _replace_all(model: Any, rows: list[Any]) -> None:
    model.objects.all().delete()
    model.objects.bulk_create(rows, batch_size=2000)
