"""The planner's say in who gets how much."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on
from planning.models import ShareSettings, Subcontractor
from planning.pages.days.views import reassignment_of
from planning.pages.saving import changes_settings, edit_form
from planning.pages.shares.forms import DayForm, DayOutForm, FixedShareForm, HorizonForm
from planning.services.fleet import shares
from planning.services.reports.periods import ONE_DAY


@allow(*PLANNERS)
def overview(request: Request) -> HttpResponse:
    form = DayForm({"date": request.GET.get("date") or timezone.localdate() + ONE_DAY})
    context = {"form": form, "settings": ShareSettings.current()}
    if not form.is_valid():
        return render(request, "shares/overview.html", context)
    date = form.cleaned_data["date"]
    rows = shares.shares_on(date)
    largest = max((row.share for row in rows), default=0) or 1
    bars = [(row, f"{100 * row.share / largest:.1f}%") for row in rows]
    day = {"date": date, "rows": bars, "history_days": shares.history_of(date).count()}
    day["history_weight"] = shares.history_weight(date)
    return render(request, "shares/overview.html", context | day)


@allow(*PLANNERS)
@changes_settings
def horizon(request: Request) -> HttpResponse:
    form = edit_form(request, HorizonForm, instance=ShareSettings.current())
    if form.is_valid():
        form.save()
        messages.success(request, _("The horizon is saved. It holds for runs that start from now on."))
        return redirect("shares")
    return render(request, "form_page.html", {"heading": _("Horizon"), "form": form, "back": reverse("shares")})


@allow(*PLANNERS)
@changes_settings
def firm(request: Request, firm_id: int) -> HttpResponse:
    shown = get_object_or_404(Subcontractor.objects.visible_to(request.user), pk=firm_id)
    action, today = request.POST.get("action"), timezone.localdate()
    percent = None if shown.share_override is None else round(100 * shown.share_override, 6)
    fixed = edit_form(request, FixedShareForm, is_posted=action == "fix", initial={"share_override": percent})
    out = DayOutForm(request.POST if action == "out" else None, initial={"date": request.GET.get("date")})
    back_in = DayForm(request.POST if action == "in" else None)
    if fixed.is_valid():
        with refusal_on(fixed):
            shares.fix_share(shown, fixed.share)
            return _saved(request)
    if out.is_valid():
        with refusal_on(out):
            shares.take_out(shown, **out.cleaned_data)
            if address := reassignment_of(shown, out.cleaned_data["date"]):
                messages.warning(request, _("It still has routes on that day. This edit gives them to others."))
                return redirect(address)
            return _saved(request)
    if back_in.is_valid():
        shown.days_out.filter(date=back_in.cleaned_data["date"]).delete()
        return _saved(request)
    context = {"firm": shown, "fixed": fixed, "out": out, "days_out": shown.days_out.filter(date__gte=today - ONE_DAY)}
    return render(request, "shares/firm.html", context)


def _saved(request: Request) -> HttpResponse:
    messages.success(request, _("Saved. It holds for runs that start from now on."))
    return redirect(request.path)
