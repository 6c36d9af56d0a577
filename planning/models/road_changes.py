import datetime as dt
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import Guarded, GuardedQuerySet


class ClosureQuerySet(GuardedQuerySet["Closure"]):
    def after(self, moment: dt.datetime) -> Self:
        return self.filter(Q(ends_at=None) | Q(ends_at__gt=moment))

    def during(self, first: dt.datetime, last: dt.datetime) -> Self:
        return self.after(first).filter(starts_at__lt=last)


class Closure(Guarded):
    """Stretches of road that are closed, or slowed, for a period."""

    name = models.CharField(_("name"), max_length=100, blank=True)
    stretches = models.JSONField()  # each by `Stretch.to_geojson`
    kmh = models.PositiveSmallIntegerField(  # none closes the road
        _("speed in km/h"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(200)]
    )
    starts_at = models.DateTimeField(_("from"))
    ends_at = models.DateTimeField(_("until"), null=True, blank=True)

    objects = ClosureQuerySet.as_manager()

    class Meta:
        ordering = ["starts_at", "pk"]

    def __str__(self) -> str:
        return self.name


class SpeedSettings(Guarded):
    """At most one row."""

    caps_kmh = models.JSONField(default=dict, blank=True)  # by road class
    measured = models.JSONField(default=list)  # [way id, km/h forward, km/h backward]
    measured_file = models.CharField(blank=True)
    measured_ways = models.PositiveIntegerField(default=0)
    measured_on_map = models.PositiveIntegerField(default=0)
    measured_at = models.DateTimeField(null=True)

    objects = GuardedQuerySet["SpeedSettings"].as_manager()

    @classmethod
    def current(cls) -> "SpeedSettings":
        return cls.objects.defer("measured").first() or cls(pk=1)
