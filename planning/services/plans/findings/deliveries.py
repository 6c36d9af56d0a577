"""Subcontractors that have not been told of the published routes."""

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.models import Delivery
from planning.services.plans.findings.concern import Concern, Finding
from planning.services.plans.state import PlanState


def undelivered(state: PlanState) -> Concern:
    date = state.plan.service_day

    def read() -> QuerySet[Delivery]:
        failing = Delivery.objects.filter(plan__service_day=date).failing(timezone.now())
        return failing.select_related("plan", "subcontractor").order_by("subcontractor__code", "channel")

    def finding(delivery: Delivery) -> Finding:
        cause = delivery.log[-1]["outcome"] if delivery.log else _("no worker has sent it")
        names = {"channel": delivery.get_channel_display(), "version": delivery.plan.version, "cause": cause}
        detail = _("%(channel)s: version %(version)s has not arrived (%(cause)s).") % names
        return Finding(delivery.subcontractor.name, detail, firm=delivery.subcontractor)

    link = (_("Send again"), reverse("day-deliveries", args=[date]))
    return Concern("undelivered", _("Not delivered"), read, finding, urgent=True, link=link)
