from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.plan import Plan
from planning.models.visibility import Guarded, GuardedQuerySet


class RunKind(models.TextChoices):
    PLAN = "plan", _("Plan")
    BASELINES = "baselines", _("Baselines")
    WHAT_IF = "what_if", _("What if")
    DEMO_HISTORY = "history", _("Demo history")
    MAP = "map", _("Road map")
    ADDRESSES = "addresses", _("Addresses")


class RunState(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


UNFINISHED = (RunState.QUEUED, RunState.RUNNING)


class RunQuerySet(GuardedQuerySet["Run"]):
    def planning(self) -> Self:
        return self.filter(kind=RunKind.PLAN)

    def unfinished(self) -> Self:
        return self.filter(state__in=UNFINISHED)

    def held(self, run_id: int, attempt: int) -> Self:
        """The run, while this attempt still has it. Every write of a worker or an engine goes through this."""
        return self.filter(pk=run_id, attempt=attempt, state=RunState.RUNNING)


class Run(Guarded):
    """A job for the engine. This row is the truth about it: the queue carries only its id."""

    kind = models.CharField(max_length=10, choices=RunKind, default=RunKind.PLAN)
    service_day = models.DateField(_("service day"), db_index=True)
    source = models.ForeignKey(Plan, models.CASCADE, null=True, blank=True, related_name="runs_from")  # to work on
    rule_set_name = models.CharField(blank=True)
    settings = models.JSONField()  # `Rules.to_dict`, prices included; for an import, its source and outcome
    map_name = models.CharField(blank=True)
    search_s = models.PositiveIntegerField()
    limit_s = models.PositiveIntegerField(default=3600)  # for the whole run
    seed = models.PositiveIntegerField(default=0)
    publish = models.BooleanField(default=False)  # without review

    state = models.CharField(max_length=10, choices=RunState, default=RunState.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    stop_requested = models.BooleanField(default=False)
    stage = models.CharField(max_length=20, blank=True)
    stage_done = models.FloatField(default=0)
    curve = models.JSONField(default=list, blank=True)  # [seconds of search, operating hours]
    starved_to = models.FloatField(null=True, blank=True)  # the part of the usual work done, if far too little
    failure = models.JSONField(null=True, blank=True)  # by `planning.messages.pack`
    plan = models.OneToOneField(Plan, models.SET_NULL, null=True, blank=True, related_name="run")  # the result

    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey("User", models.SET_NULL, null=True, blank=True, related_name="+")
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    objects = RunQuerySet.as_manager()

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_finished(self) -> bool:
        return self.state not in UNFINISHED

    @property
    def passed_over(self) -> list[str]:
        """What an import did not read of its file."""
        return [unpack(packed) for packed in self.settings.get("passed_over", ())]

    @property
    def error(self) -> str:
        return unpack(self.failure) if self.failure else ""
