"""The review of a plan."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, render

from planning.access import PLANNERS, Request, allow
from planning.models import Plan, RunKind
from planning.pages.plans.forms import RouteFilter
from planning.pages.plans.timeline import lay_out
from planning.services.editing.drafts import newest_of
from planning.services.maps.routes import overview_features
from planning.services.plans.findings import concerns_of
from planning.services.plans.findings.roads import hindered_periods
from planning.services.plans.search import find_in_plan, is_cut_short
from planning.services.plans.state import PlanState
from planning.services.reports.energy import by_vehicle_type, energy_table
from planning.services.reports.standings import standings
from planning.services.reports.summaries import plan_summary
from routing.model.plan import Mode

ROUTES_A_PAGE = 50
FINDINGS_A_PAGE = 25


def find_plan(request: Request, plan_id: int | str) -> Plan:
    return get_object_or_404(Plan.objects.visible_to(request.user), pk=plan_id)


@allow(*PLANNERS)
def review(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    context = {"plan": plan, **_routes(request, plan)}
    if request.htmx.target == "routes":
        return render(request, "plans/routes.html", context)
    summary = plan_summary(request.user, plan)
    others = Plan.objects.visible_to(request.user).filter(service_day=plan.service_day).exclude(pk=plan.pk)
    context |= {
        "totals": summary.totals,
        "saved": summary.saved.get(Mode.PER_SUBCONTRACTOR),
        "has_others": others.exists(),
        "current": others.published().first(),
        "slow_findings": bool(hindered_periods(PlanState(plan))),
        **_attention(plan, [one for one in concerns_of(plan) if not one.slow], request.GET.get("concern", ""), None),
    }
    return render(request, "plans/review.html", context)


@allow(*PLANNERS)
def attention(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    context = _attention(plan, concerns_of(plan), request.GET.get("concern", ""), request.GET.get("page"))
    return render(request, "plans/attention.html", {"plan": plan, **context})


@allow(*PLANNERS)
def search(request: Request, plan_id: int) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    plan = find_plan(request, plan_id)
    hits = find_in_plan(plan, text)
    return render(request, "plans/hits.html", {"plan": plan, "text": text, "hits": hits, "more": is_cut_short(hits)})


@allow(*PLANNERS)
def overview(request: Request, plan_id: int) -> HttpResponse:
    routes = RouteFilter(request.GET).narrow(find_plan(request, plan_id).routes.all())
    return JsonResponse(overview_features(routes), json_dumps_params={"separators": (",", ":")})


@allow(*PLANNERS)
def figures(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    context = {
        "plan": plan,
        "summary": plan_summary(request.user, plan),
        "standings": standings(request.user, Plan.objects.filter(pk=plan.pk)),
        "energy": energy_table(by_vehicle_type(plan.routes)),
        "baselines_run": plan.runs_from.filter(kind=RunKind.BASELINES).order_by("pk").last(),
    }
    return render(request, "plans/figures.html", context)


def _attention(plan: Plan, concerns: list[Any], key: str, page: str | None) -> dict[str, Any]:
    found = [concern for concern in concerns if not (concern.part_of or concern.api_only) and concern.count()]
    shown = {"edition": f"{plan.status}-{plan.revision}-{newest_of(plan).pk}"}  # when this changes, the page reloads
    if not found:
        return shown
    chosen = next((concern for concern in found if concern.key == key), found[0])
    return shown | {"concerns": found, "chosen": chosen, "findings": Paginator(chosen, FINDINGS_A_PAGE).get_page(page)}


def _routes(request: Request, plan: Plan) -> dict[str, Any]:
    """A page of routes. With `route`, the page that has it, even if that means dropping the filters."""
    wanted, page = request.GET.get("route", ""), request.GET.get("page")
    choices = RouteFilter(request.GET)
    ids = [str(pk) for pk in choices.narrow(plan.routes.all()).values_list("pk", flat=True)]
    if wanted and wanted not in ids:
        choices = RouteFilter(QueryDict())
        ids = [str(pk) for pk in choices.narrow(plan.routes.all()).values_list("pk", flat=True)]
    selected = wanted if wanted in ids else ""
    shown = Paginator(ids, ROUTES_A_PAGE).get_page(ids.index(selected) // ROUTES_A_PAGE + 1 if selected else page)
    routes = list(choices.narrow(plan.routes.filter(pk__in=list(shown))).select_related("subcontractor"))
    return {
        "choices": choices,
        "page": shown,
        "routes": routes,
        "timeline": lay_out(plan, routes),
        "selected": selected,
    }
