from django.db import models

from planning.messages import unpack
from planning.models.plan import Plan
from planning.models.visibility import Guarded, GuardedQuerySet


class HistoryEntry(Guarded):
    """Who changed what. The message names bookings by their number, and never a passenger. `changes` may."""

    at = models.DateTimeField(auto_now_add=True)
    username = models.CharField(blank=True)  # as it was then; empty for a background job
    service_day = models.DateField(null=True, db_index=True)  # none for roads and settings
    plan = models.ForeignKey(Plan, models.SET_NULL, null=True, related_name="history")
    packed_message = models.JSONField()  # by `planning.messages.pack`
    broken_rules = models.JSONField(default=list)  # messages, packed alike
    reason = models.TextField(blank=True)  # for overruling those, or for a rejection
    snapshot = models.JSONField(null=True)  # what an edit replaced, while it can be undone
    subject = models.CharField(blank=True, default="")  # the name of the model whose fields `changes` is about
    booking = models.ForeignKey("Booking", models.SET_NULL, null=True, related_name="history")
    changes = models.JSONField(default=list)  # of {"field": ..., "old": ..., "new": ...}
    undone = models.BooleanField(default=False)

    objects = GuardedQuerySet["HistoryEntry"].as_manager()

    class Meta:
        ordering = ["-pk"]

    @property
    def message(self) -> str:
        return unpack(self.packed_message)

    @property
    def violations(self) -> list[str]:
        return [unpack(packed) for packed in self.broken_rules]
