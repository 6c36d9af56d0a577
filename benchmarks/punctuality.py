"""Hours against punctuality: margins at several targets, beside plain padding.

    python -m benchmarks.punctuality BOOKINGS SUBCONTRACTORS --traffic FILE [--matrix FILE] [--moves N] [--plot OUT.svg]

Plain padding makes every leg 5% longer and closes every window some minutes early. Each plan is then driven on the same
made-up road. `--driver` names a program that does so again without our code, as in `benchmarks.plans`.
"""

import datetime as dt
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.day_options import day_parser, read_inputs, second_opinion
from benchmarks.plan_plot import trade_off
from benchmarks.plans import show
from routing.files.plans import write_plan
from routing.model.booking import Booking
from routing.model.plan import Plan
from routing.model.rules import Rules
from routing.model.traffic import DAY_KINDS
from routing.pipeline import plan_day
from routing.punctuality.forecast import with_forecasts
from routing.review.kpis import plan_kpis
from routing.search.settings import SearchSettings

TARGETS = (0, 0.9, 0.95, 0.98, 0.99)
PADDING, PADDED_MINUTES = 1.05, (0, 2, 4, 6)


def padded(bookings: Sequence[Booking], rules: Rules, minutes: int) -> tuple[list[Booking], Rules]:
    def sooner(booking: Booking) -> Booking:
        moment = dt.datetime.combine(booking.date, booking.time) - dt.timedelta(minutes=minutes)
        return replace(booking, date=moment.date(), time=moment.time())

    assert rules.traffic
    slower = {kind: [PADDING * factor for factor in getattr(rules.traffic, kind)] for kind in DAY_KINDS}
    return [sooner(booking) if booking.arrive_by else booking for booking in bookings], replace(
        rules,
        traffic=replace(rules.traffic, **slower),
        pickup_late_minutes=rules.pickup_late_minutes - minutes,
        arrival_early_minutes=rules.arrival_early_minutes - minutes,
    )


def on_the_road(plan: Plan) -> dict[str, float]:
    kpis, ends = plan_kpis(plan), [route.stops[-1].forecast for route in plan.routes]
    overrun_s = sum((end.early_s + end.late_s) / 2 for end in ends if end)
    return {
        "on time": kpis["on_time"],
        "within the ride limit": kpis["within_ride_limit"],
        "worst ride": 1 - max(risk for route in plan.routes for risk in route.late_risks.values()),
        "planned hours": kpis["operating_hours"],
        "driven hours": kpis["operating_hours"] + overrun_s / 3600,
    }


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--moves", type=int, default=20_000_000)
    parser.add_argument("--driver", type=Path)
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    bookings, fleet, rules, roads = read_inputs(options)
    if rules.traffic is None:
        parser.error("give --traffic")
    rules, settings = replace(rules, on_time_target=0), SearchSettings(moves=options.moves, threads=options.threads)

    def plans() -> Iterator[tuple[str, str, Plan]]:
        for target in TARGETS:
            plan = plan_day(bookings, fleet, replace(rules, on_time_target=target), roads, settings)
            yield "Margins, by target", f"{target:g}", plan
        for minutes in PADDED_MINUTES:
            narrower, slower = padded(bookings, rules, minutes)
            plan = replace(plan_day(narrower, fleet, slower, roads, settings), rules=rules)
            yield "Plain padding, by minutes", str(minutes), with_forecasts(plan, {one.id: one for one in bookings})

    curves: dict[str, list[tuple[float, float, str]]] = {}
    for curve, label, plan in plans():
        show(f"{curve} {label}", figures := on_the_road(plan))
        curves.setdefault(curve, []).append((100 * figures["on time"], figures["driven hours"], label))
        if options.driver:
            with tempfile.TemporaryDirectory() as folder:
                write_plan(plan, out := Path(folder) / "plan.json")
                show("  the driver", second_opinion(options.driver, out, options, "--traffic", options.traffic))
    if options.plot:
        options.plot.write_text(trade_off(curves, "on time, %", "driven hours, lower is better"))


if __name__ == "__main__":
    main()
