from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models.visibility import EVERY_ROW, Guarded, GuardedQuerySet


class Correction(Guarded):
    """An amount added to or taken off what a subcontractor is owed for a day. Only another correction undoes it."""

    subcontractor = models.ForeignKey("Subcontractor", models.PROTECT, related_name="corrections")
    service_day = models.DateField(_("service day"))
    route = models.CharField(_("route"), max_length=20, blank=True)  # its code, if it is about one route
    cents = models.IntegerField()
    reason = models.CharField(_("reason"), max_length=500)
    username = models.CharField()  # as it was then
    created_at = models.DateTimeField(auto_now_add=True)

    objects = GuardedQuerySet["Correction"].as_manager()

    class Meta:
        ordering = ["service_day", "pk"]

    @classmethod
    def seen_by_manager(cls) -> Q:
        return EVERY_ROW

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)
