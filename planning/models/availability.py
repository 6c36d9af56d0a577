import datetime as dt
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models.fleet import Base, Subcontractor
from planning.models.visibility import Guarded, GuardedQuerySet
from planning.prepared import Prepared


class Approval(models.TextChoices):
    OPEN = "open", _("Awaiting approval")
    APPROVED = "approved", _("Approved")
    DECLINED = "declined", _("Declined")


class Availability(Guarded):
    """What a subcontractor states ahead: days out, or with a base, its vehicles there. It counts once approved."""

    subcontractor = models.ForeignKey(Subcontractor, models.CASCADE, related_name="availability")
    first = models.DateField(_("first day"))
    last = models.DateField(_("last day"))
    base = models.ForeignKey(Base, models.CASCADE, null=True, blank=True, verbose_name=_("base"))
    vehicle_limits = models.JSONField(default=dict, blank=True)  # most routes a day, by type
    reason = models.CharField(_("reason"), max_length=200, blank=True)
    approval = models.CharField(max_length=10, choices=Approval, default=Approval.OPEN)
    answer = models.CharField(max_length=200, blank=True)  # the planner's
    created_at = models.DateTimeField(auto_now_add=True)

    objects = GuardedQuerySet["Availability"].as_manager()

    class Meta:
        ordering = ["first", "pk"]

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)

    @classmethod
    def limits_on(cls, date: dt.date) -> dict[str, dict[str, int]]:
        """The approved vehicles, by base code and type. A later request goes before an earlier one."""
        limits: dict[str, dict[str, int]] = {}
        for code, own in _approved_vehicles(date):
            limits.setdefault(code, {}).update(own)
        return limits

    @property
    def dates(self) -> list[dt.date]:
        return [self.first + dt.timedelta(days) for days in range((self.last - self.first).days + 1)]


@Prepared
def _approved_vehicles(date: dt.date) -> models.QuerySet[Availability, Any]:
    stated = Availability.objects.filter(approval=Approval.APPROVED, first__lte=date, last__gte=date)
    return stated.exclude(base=None).order_by("pk").values_list("base__code", "vehicle_limits")
