from typing import Any

from django import forms
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from planning.models import Acceptance, Route, Stop, Subcontractor
from routing.model.plan import StopKind

ORDERS: dict[str, tuple[Any, Any]] = {
    "start": (_("By start"), "starts_at"),
    "code": (_("By number"), "code"),
    "firm": (_("By subcontractor"), "subcontractor__code"),
    "rides": (_("Most rides first"), "-rides"),
    "hours": (_("Longest first"), "-operating_s"),
    "empty": (_("Most empty km first"), "-empty_m"),
    "ratio": (_("Lowest ratio first"), F("paid_m") * 1.0 / (F("driven_m") + 1)),
}
SELECTIONS = {
    "": (_("All routes"), Q()),
    "single": (_("One ride only"), Q(rides=1)),
    "charging": (_("With a charge"), Q(Exists(Stop.objects.filter(route=OuterRef("pk"), kind=StopKind.CHARGE)))),
    "pinned": (_("Pinned"), Q(pinned=True)),
    **{answer.value: (answer.label, Q(acceptance=answer)) for answer in Acceptance},
}


class RouteFilter(forms.Form):
    """A choice that is not valid counts as none."""

    firm = forms.ModelChoiceField(Subcontractor.objects.all(), required=False, empty_label=_("All subcontractors"))
    show = forms.ChoiceField(required=False, choices=[(key, label) for key, (label, _rows) in SELECTIONS.items()])
    order = forms.ChoiceField(required=False, choices=[(key, label) for key, (label, _by) in ORDERS.items()])

    def narrow(self, routes: QuerySet[Route]) -> QuerySet[Route]:
        self.is_valid()
        chosen = self.cleaned_data
        if chosen.get("firm"):
            routes = routes.filter(subcontractor=chosen["firm"])
        order = ORDERS[chosen.get("order") or "start"][1]
        return routes.filter(SELECTIONS[chosen.get("show", "")][1]).order_by(order, "starts_at", "code")
