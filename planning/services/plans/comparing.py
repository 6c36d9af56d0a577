"""A plan's figures, and how two plans of a day differ."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Sum

from planning.models import Figures, Plan, Run, Subcontractor
from planning.services.rules.rule_sets import default_rule_set
from routing.errors import InputError, Message
from routing.model.plan import Mode
from routing.review.totals import Totals


@dataclass(frozen=True)
class Comparison:
    totals: tuple[Totals, Totals]
    rules: dict[str, tuple[Any, Any]]  # the settings that differ
    same_routes: int
    paid_m: dict[Subcontractor, tuple[int, int]]  # largest difference first


def totals_of(plans: Iterable[Plan]) -> dict[int, dict[Mode, Totals]]:
    """By plan id: its own totals and those of the baselines that are ready."""
    found: dict[int, dict[Mode, Totals]] = defaultdict(dict)
    for row in Figures.objects.filter(plan__in=plans, subcontractor=None):
        found[row.plan_id][Mode(row.mode)] = row.totals
    return found


def count_same_routes(first: Plan, second: Plan) -> int:
    return first.routes.filter(fingerprint__in=second.routes.values("fingerprint")).count()


def compare(first: Plan, second: Plan) -> Comparison:
    if first.service_day != second.service_day:
        raise InputError(Message("Only plans of the same day can be compared."))
    totals = totals_of([first, second])
    before, after = first.rules.to_dict(), second.rules.to_dict()
    paid = [dict(plan.routes.values_list("subcontractor").annotate(Sum("paid_m"))) for plan in (first, second)]
    firms = Subcontractor.objects.filter(pk__in=paid[0] | paid[1])
    paid_m = {firm: (paid[0].get(firm.pk, 0), paid[1].get(firm.pk, 0)) for firm in firms}
    return Comparison(
        totals=(totals[first.pk][Mode.OPTIMISED], totals[second.pk][Mode.OPTIMISED]),
        rules={key: (value, after[key]) for key, value in before.items() if value != after[key]},
        same_routes=count_same_routes(first, second),
        paid_m=dict(sorted(paid_m.items(), key=lambda item: -abs(item[1][0] - item[1][1]))),
    )


@dataclass(frozen=True)
class ExtraCost:
    """Of other rules, such as an epidemic's. `normal` is None until the day has a plan under the default ones."""

    normal_rules: str
    normal: Plan | None = None
    run: Run | None = None  # that is making one
    totals: tuple[Totals, Totals] = (Totals(), Totals())  # this plan's and the normal one's

    @property
    def extra(self) -> dict[str, int]:
        names = ("operating_s", "driven_m", "fee_cents", "peak_vehicles", "rides")
        return {name: getattr(self.totals[0], name) - getattr(self.totals[1], name) for name in names}


def cost_against_normal(plan: Plan) -> ExtraCost | None:
    """None for a plan that is itself under the default rules."""
    name = default_rule_set().name
    if plan.rule_set_name in ("", name):
        return None
    alike = {"service_day": plan.service_day, "rule_set_name": name, "map_name": plan.map_name}
    if (normal := Plan.objects.filter(**alike).order_by("pk").last()) is None:
        return ExtraCost(name, run=Run.objects.planning().unfinished().filter(**alike).first())
    totals = totals_of([plan, normal])
    return ExtraCost(name, normal, totals=(totals[plan.pk][Mode.OPTIMISED], totals[normal.pk][Mode.OPTIMISED]))
