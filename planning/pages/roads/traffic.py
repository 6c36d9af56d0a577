"""The traffic tables: see, edit, upload, download."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.download import download
from planning.feedback import refusal_on, refusal_shown, show_notices
from planning.messages import ready_name
from planning.models import RuleSet, TrafficTable
from planning.pages.saving import changes_settings, edit_form, once
from planning.services.reports.charts import Chart
from planning.services.rules.traffic import LONGEST_NAME, delete_traffic, rule_sets_using, save_traffic, traffic_in_file
from planning.spreadsheets import Column, Kind, Table, dutch_csv
from planning.wording import traffic_name
from routing.files.notices import Notice
from routing.model.traffic import DAY_KINDS, HIGHEST_FACTOR, HOURS, LOWEST_FACTOR, STANDARD_TRAFFIC, Traffic

DAY_LABELS = {
    "weekday": _("Weekday"),
    "saturday": pgettext_lazy("heading", "Saturday"),
    "sunday": _("Sunday or holiday"),
}


class TrafficForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=LONGEST_NAME)
    use_in = forms.MultipleChoiceField(
        label=_("Use it in these rule sets"), required=False, widget=forms.CheckboxSelectMultiple
    )
    file = forms.FileField(
        label=_("CSV or Excel file"),
        required=False,
        help_text=_("With the columns hour, weekday, saturday and sunday. It takes the place of the factors below."),
    )

    def __init__(self, *args: Any, traffic: Traffic, users: list[RuleSet], **options: Any) -> None:
        super().__init__(*args, **options)
        others = RuleSet.objects.exclude(pk__in=[one.pk for one in users])
        self.fields["use_in"].choices = [(one.pk, ready_name(one.name)) for one in others]  # type: ignore[attr-defined]
        for kind in DAY_KINDS:
            for hour, factor in enumerate(getattr(traffic, kind)):
                label = f"{DAY_LABELS[kind]} {hour:02}:00"
                self.fields[f"{kind}_{hour}"] = forms.FloatField(
                    label=label,
                    initial=factor,
                    min_value=LOWEST_FACTOR,
                    max_value=HIGHEST_FACTOR,
                    required="file" not in self.files,
                    widget=forms.NumberInput({"class": "form-control form-control-sm", "aria-label": label}),
                )

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(f"{hour:02}:00", [self[f"{kind}_{hour}"] for kind in DAY_KINDS]) for hour in range(HOURS)]

    def read(self) -> tuple[Traffic, list[Notice]]:
        given = self.cleaned_data
        if given["file"]:
            return traffic_in_file(given["file"], given["name"])
        factors = (tuple(given[f"{kind}_{hour}"] for hour in range(HOURS)) for kind in DAY_KINDS)
        return Traffic(given["name"], *factors), []


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    tables = [(table, table.to_engine()) for table in TrafficTable.objects.visible_to(request.user)]
    cards = [
        {"table": table, "chart": _chart(traffic), "users": rule_sets_using(traffic.name)}
        for table, traffic in [*tables, (None, STANDARD_TRAFFIC)]
    ]
    return render(request, "roads/traffic.html", {"cards": cards})


@allow(*PLANNERS)
@once
@changes_settings
def edit(request: Request, traffic_id: int | None = None) -> HttpResponse:
    """A new table starts as a copy of the standard one, and is offered to the rule sets that use that."""
    table, traffic = _find(request, traffic_id)
    users = rule_sets_using(table.name) if table else []
    initial: dict[str, Any] = (
        {"name": table.name} if table else {"use_in": [one.pk for one in rule_sets_using(STANDARD_TRAFFIC.name)]}
    )
    form = edit_form(request, TrafficForm, files=request.FILES or None, traffic=traffic, users=users, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            traffic, notices = form.read()
            save_traffic(traffic, table=table, use_in=RuleSet.objects.filter(pk__in=form.cleaned_data["use_in"]))
            messages.success(request, gettext("The traffic table is saved. Plans that are already made keep theirs."))
            show_notices(request, notices)
            return redirect("traffic")
    heading = gettext("Edit traffic table") if table else gettext("Add a traffic table")
    context = {
        "form": form,
        "heading": heading,
        "back": reverse("traffic"),
        "users": users,
        "days": DAY_LABELS.values(),
    }
    return render(request, "roads/traffic_form.html", context)


@allow(*PLANNERS)
def export(request: Request, traffic_id: int | None = None) -> HttpResponse:
    """In the layout that an upload takes."""
    _table, traffic = _find(request, traffic_id)
    rows = [[hour, *(getattr(traffic, kind)[hour] for kind in DAY_KINDS)] for hour in range(HOURS)]
    content = dutch_csv(Table(traffic.name, [Column(key) for key in ("hour", *DAY_KINDS)], rows))
    return download(content, f"traffic-{traffic.name}", "csv")


@allow(*PLANNERS)
@require_POST
@changes_settings
def delete(request: Request, traffic_id: int) -> HttpResponse:
    table = get_object_or_404(TrafficTable.objects.visible_to(request.user), pk=traffic_id)
    with refusal_shown(request):
        delete_traffic(table)
        messages.success(request, gettext("The traffic table is deleted."))
    return redirect("traffic")


def _find(request: Request, traffic_id: int | None) -> tuple[TrafficTable | None, Traffic]:
    if traffic_id is None:
        return None, STANDARD_TRAFFIC
    table = get_object_or_404(TrafficTable.objects.visible_to(request.user), pk=traffic_id)
    return table, table.to_engine()


def _chart(traffic: Traffic) -> Chart:
    columns = [Column(_("Hour")), *(Column(label, Kind.SIGNED_PERCENT) for label in DAY_LABELS.values())]
    rows = [[f"{hour:02}:00", *(getattr(traffic, kind)[hour] - 1 for kind in DAY_KINDS)] for hour in range(HOURS)]
    return Chart(Table(traffic_name(traffic), columns, rows))
