from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import EVERY_ROW, Guarded, GuardedQuerySet
from routing.model import fleet as engine
from routing.model.place import Point


class Subcontractor(Guarded):
    code = models.CharField(_("code"), unique=True)
    name = models.CharField(_("name"))
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("phone"), max_length=30, blank=True)
    share = models.FloatField(_("starting share"), default=0, validators=[MinValueValidator(0)])  # on any scale
    share_override = models.FloatField(  # a part of the national total
        _("fixed share"), null=True, blank=True, validators=[MinValueValidator(0), MaxValueValidator(1)]
    )
    active = models.BooleanField(_("under contract"), default=True)  # a firm with routes is never deleted

    objects = GuardedQuerySet["Subcontractor"].as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("subcontractor", args=[self.pk])

    @classmethod
    def seen_by_manager(cls) -> Q:
        return EVERY_ROW

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(pk=firm_id)


class Base(Guarded):
    subcontractor = models.ForeignKey(
        Subcontractor, models.CASCADE, related_name="bases", verbose_name=_("subcontractor")
    )
    code = models.CharField(_("code"), unique=True)
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))
    vehicles = models.JSONField(_("vehicle types"), default=list)
    vehicle_limits = models.JSONField(_("Most routes a day"), default=dict, blank=True)  # by type
    postcodes = models.JSONField(_("operating area"), default=list, blank=True)  # four digits each
    opens = models.TimeField(_("opens"), null=True, blank=True)
    closes = models.TimeField(_("closes"), null=True, blank=True)

    objects = GuardedQuerySet["Base"].as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)

    def to_engine(self) -> engine.Base:
        return engine.Base(
            self.code,
            self.subcontractor.code,
            Point(self.lat, self.lon),
            tuple(self.vehicles),
            frozenset(self.postcodes),
            self.vehicle_limits,
            self.opens,
            self.closes,
        )


class DayOut(Guarded):
    """A service day on which a firm gets no routes."""

    subcontractor = models.ForeignKey(
        Subcontractor, models.CASCADE, related_name="days_out", verbose_name=_("subcontractor")
    )
    date = models.DateField(_("date"))
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    objects = GuardedQuerySet["DayOut"].as_manager()

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["subcontractor", "date"], name="out_once_a_day")]

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)
