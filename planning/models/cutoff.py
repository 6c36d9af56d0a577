import datetime as dt

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.run import Run
from planning.models.visibility import Guarded, GuardedQuerySet
from planning.prepared import Prepared
from routing.model.booking import SERVICE_DAY_STARTS, service_day


class CutoffSettings(Guarded):
    """At most one row."""

    time = models.TimeField(_("cutoff time"), default=dt.time(21))
    automatic = models.BooleanField(_("plan the next day by itself"), default=True)
    limit_minutes = models.PositiveSmallIntegerField(
        _("time limit in minutes"), default=60, validators=[MinValueValidator(1), MaxValueValidator(720)]
    )
    publish = models.BooleanField(_("publish it without review"), default=False)
    answer_minutes = models.PositiveSmallIntegerField(
        _("minutes to answer"), default=120, validators=[MaxValueValidator(7 * 24 * 60)]
    )
    closing_days = models.PositiveSmallIntegerField(
        _("days until a service day closes"), default=1, validators=[MinValueValidator(1), MaxValueValidator(365)]
    )
    closing_time = models.TimeField(_("closing time"), default=dt.time(12))
    closed_through = models.DateField(default=dt.date.min, editable=False)  # under earlier settings
    installed_at = models.DateTimeField(null=True, editable=False)  # a cutoff before this was not missed

    objects = GuardedQuerySet["CutoffSettings"].as_manager()

    @classmethod
    def current(cls) -> "CutoffSettings":
        return _settings.first() or cls(pk=1)

    def save_changed(self) -> None:
        """A later closing time does not reopen a day."""
        self.installed_at, self.closed_through = None, self.current().last_closed_day
        self.save()

    @property
    def last_closed_day(self) -> dt.date:
        now = timezone.localtime()
        closed = now.date() - dt.timedelta(days=self.closing_days + (now.time() < self.closing_time))
        last_over = service_day(now.date(), now.time()) - dt.timedelta(days=1)
        return max(min(closed, last_over), self.closed_through)

    def moment_for(self, service_day: dt.date) -> dt.datetime:
        """The last time that the clock shows the cutoff before that service day begins."""
        date = service_day - dt.timedelta(days=self.time >= SERVICE_DAY_STARTS)
        return dt.datetime.combine(date, self.time, timezone.get_default_timezone()).astimezone(dt.UTC)

    def has_passed(self, service_day: dt.date) -> bool:
        return timezone.now() >= self.moment_for(service_day)


_settings = Prepared(lambda: CutoffSettings.objects.order_by("pk"))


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
