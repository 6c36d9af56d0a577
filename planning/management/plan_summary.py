"""What the `plan` command prints."""

from collections import Counter
from collections.abc import Iterator

from routing.editing.change import Change
from routing.model.plan import Mode, Plan
from routing.model.traffic import STANDARD_TRAFFIC
from routing.review.fairness import outside_band
from routing.review.kpis import plan_kpis
from routing.review.threshold import threshold_note
from routing.review.timing import is_rest

MOST_LINES = 20
RISKIEST_SHOWN = 3
MOST_WARNINGS_OF_A_KIND = 5


def changes(change: Change) -> Iterator[str]:
    before, after = ({route.id: route for route in routes} for routes in (change.before, change.after))
    changed = [code for code in after if before.get(code, after[code]) != after[code]]
    groups = {"changed": changed, "added": after.keys() - before, "removed": before.keys() - after}
    for label, codes in groups.items():
        if codes:
            more = f" and {len(codes) - MOST_LINES:,} more" if len(codes) > MOST_LINES else ""
            yield f"Routes {label}: {', '.join(sorted(codes)[:MOST_LINES])}{more}"
    if not any(groups.values()):
        yield "No route changed."
    for route in change.after:
        if route.overruled:
            yield f"{route.id} breaks a rule: {route.overruled}"


def summary(plan: Plan) -> Iterator[str]:
    kpis = plan_kpis(plan)
    yield f"{plan.date}: {len(plan.rides):,} rides in {len(plan.routes):,} routes, {len(plan.unplanned):,} unplanned"
    yield (
        f"{kpis['operating_hours']:,.1f} operating hours, combination ratio {kpis['combination_ratio']:.2f}, "
        f"{kpis['hourly_paid_km']:.1f} paid km an hour, {kpis['multi_ride_share']:.0%} of rides in multi-ride routes"
    )
    if plan.rides:
        yield from _punctuality(plan, kpis)
    if plan.rules.electric:
        yield _charging(plan)
    for entry in plan.unplanned[:MOST_LINES]:
        yield f"Unplanned: {entry.booking}: {entry.reason}"
    if len(plan.unplanned) > MOST_LINES:
        yield f"... and {len(plan.unplanned) - MOST_LINES:,} more, in the plan file"
    yield from _warnings(plan)
    if plan.mode != Mode.SINGULAR and (note := _threshold_note(plan)):
        yield note
    if plan.rules.fairness and plan.mode == Mode.OPTIMISED and (outside := outside_band(plan)):
        yield f"Outside their fair share: {', '.join(standing.subcontractor for standing in outside)}"
    if plan.map and plan.map.approximate:
        yield "The built-in map is approximate. Import a real one before drivers get these times."


def _warnings(plan: Plan) -> Iterator[str]:
    for kind, count in Counter(warning.kind for warning in plan.warnings).items():
        for warning in [warning for warning in plan.warnings if warning.kind == kind][:MOST_WARNINGS_OF_A_KIND]:
            yield f"Warning ({kind}): {warning.booking}: {warning.message}"
        if count > MOST_WARNINGS_OF_A_KIND:
            yield f"... and {count - MOST_WARNINGS_OF_A_KIND:,} more of that kind, in the plan file"


def _threshold_note(plan: Plan) -> str | None:
    singles = [route for route in plan.routes if len(route.bookings) == 1]
    paid_m, operating_s = sum(map(plan.paid_m, singles)), sum(route.operating_s for route in singles)
    return threshold_note(
        plan.rules, rides=len(plan.rides), singles=len(singles), paid_m=paid_m, operating_s=operating_s
    )


def _punctuality(plan: Plan, kpis: dict[str, float]) -> Iterator[str]:
    traffic, target = plan.rules.traffic, plan.rules.on_time_target
    road = f"in the traffic of {traffic.name}" if traffic else "on empty roads"
    if traffic == STANDARD_TRAFFIC:
        road = "in the standard traffic, which is assumed"
    yield f"Expected: {kpis['on_time']:.1%} on time and {kpis['within_ride_limit']:.1%} within the ride limit, {road}"
    if not target:
        yield "No margins were planned. --traffic standard --on-time-target 0.98 plans for a real road."
    elif round(min(kpis["on_time"], kpis["within_ride_limit"]), 3) < target:
        yield f"That is under the target of {target:.1%}."
    risks = Counter({key: risk for route in plan.routes for key, risk in route.late_risks.items() if risk >= 0.01})
    if riskiest := [f"{key} ({risk:.0%})" for key, risk in risks.most_common(RISKIEST_SHOWN)]:
        yield f"Most likely to be late: {', '.join(riskiest)}"


def _charging(plan: Plan) -> str:
    electric = [route for route in plan.routes if route.vehicle in plan.rules.electric]
    charges = [stop for route in electric for stop in route.stops if stop.charger]
    rests = sum(is_rest(stop, plan.rules) for stop in charges)
    return f"{len(electric):,} electric routes with {len(charges):,} charges, of which {rests:,} are also the break"
