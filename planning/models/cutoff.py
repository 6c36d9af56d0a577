import datetime as dt

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.run import Run
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.booking import SERVICE_DAY_STARTS


class CutoffSettings(Guarded):
    """At most one row."""

    time = models.TimeField(_("cutoff time"), default=dt.time(21))
    automatic = models.BooleanField(_("plan the next day by itself"), default=True)
    limit_minutes = models.PositiveSmallIntegerField(
        _("time limit in minutes"), default=60, validators=[MinValueValidator(1), MaxValueValidator(720)]
    )
    publish = models.BooleanField(_("publish it without review"), default=False)
    installed_at = models.DateTimeField(null=True, editable=False)  # a cutoff before this was not missed

    objects = GuardedQuerySet["CutoffSettings"].as_manager()

    @classmethod
    def current(cls) -> "CutoffSettings":
        return cls.objects.first() or cls(pk=1)

    def moment_for(self, service_day: dt.date) -> dt.datetime:
        """The last time that the clock shows the cutoff before that service day begins."""
        date = service_day - dt.timedelta(days=self.time >= SERVICE_DAY_STARTS)
        return dt.datetime.combine(date, self.time, timezone.get_default_timezone()).astimezone(dt.UTC)

    def has_passed(self, service_day: dt.date) -> bool:
        return timezone.now() >= self.moment_for(service_day)


class Cutoff(Guarded):
    """A service day's cutoff has been acted on. The unique day is what makes that happen once."""

    service_day = models.DateField(unique=True)
    at = models.DateTimeField(auto_now_add=True)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, related_name="cutoff")
    packed_refusal = models.JSONField(null=True)  # why no run was started
    told_at = models.DateTimeField(null=True)

    objects = GuardedQuerySet["Cutoff"].as_manager()

    class Meta:
        ordering = ["-service_day"]

    @property
    def refusal(self) -> str:
        return unpack(self.packed_refusal) if self.packed_refusal else ""
