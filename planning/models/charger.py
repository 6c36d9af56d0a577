from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model import charger as engine
from routing.model.place import Point


class Charger(Guarded):
    code = models.CharField(_("code"), unique=True)
    name = models.CharField(_("name"), blank=True)
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))
    kw = models.FloatField(_("Power in kW"))
    active = models.BooleanField(_("in use"), default=True)  # a planner's choice, which a new file leaves alone

    objects = GuardedQuerySet["Charger"].as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def to_engine(self) -> engine.Charger:
        return engine.Charger(self.code, Point(self.lat, self.lon), self.kw, self.name)
