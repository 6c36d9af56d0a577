"""What a plan under other rules, such as those for an epidemic, costs against the normal ones."""

from dataclasses import dataclass

from planning.models import Plan, Run
from planning.services.plans.comparing import totals_of
from planning.services.rules.rule_sets import default_rule_set
from routing.model.plan import Mode
from routing.review.totals import Totals


@dataclass(frozen=True)
class ExtraCost:
    """`normal` is None until the day has a plan under the default rules."""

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
