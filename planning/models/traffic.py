from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.traffic import Traffic


class TrafficTable(Guarded):
    """A table of the planners' own. Rule sets hold a copy, and plans keep the copy that they were made with."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    weekday = models.JSONField(_("Weekday"))  # a factor for each hour from 0 to 23
    saturday = models.JSONField(_("Saturday"))
    sunday = models.JSONField(_("Sunday or holiday"))

    objects = GuardedQuerySet["TrafficTable"].as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def to_engine(self) -> Traffic:
        return Traffic(self.name, self.weekday, self.saturday, self.sunday)
