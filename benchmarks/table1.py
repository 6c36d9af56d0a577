"""Plans one day in all three ways, and prints the result beside Table 1 of De Ruiter et al.

    python -m benchmarks.table1 [BOOKINGS SUBCONTRACTORS] [--map NAME] [--seconds N]

Without files it plans a made-up day of 4,000 rides. Each way gets the same search time, and each plan is checked.
"""

import argparse
import datetime as dt
import sys
from pathlib import Path

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import read_bookings
from routing.files.fleet import read_fleet
from routing.model.plan import Mode
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.pipeline import plan_day
from routing.review.fairness import outside_band
from routing.review.savings import savings
from routing.review.totals import Totals, plan_totals
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

LEAST_RATIO, LEAST_MULTI_RIDE_SHARE = 0.89, 0.85
ROWS = [  # label, figure, format, and the paper's values in the order of `Mode`
    ("Combination ratio", "combination_ratio", ".2f", "0.89 / 0.59 / 0.50"),
    ("Paid km per driving hour", "paid_km_per_driving_hour", ".1f", "62 / 39 / 34"),
    ("Rides in multi-ride routes", "multi_ride_share", ".1%", "85 / 65 / 0%"),
    ("Paid km per operating hour", "hourly_paid_km", ".1f", ""),
    ("Paid km", "paid_km", ",.0f", ""),
    ("Driven km", "driven_km", ",.0f", ""),
    ("Operating hours", "operating_hours", ",.0f", ""),
    ("Expected on time", "on_time", ".1%", ""),
    ("Vehicles at the peak", "peak_vehicles", ",", ""),
    ("Unplanned rides", "unplanned", ",", ""),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path, nargs="?")
    parser.add_argument("subcontractors", type=Path, nargs="?")
    parser.add_argument("--map")
    parser.add_argument("--seconds", type=float, default=120, help="of search, for each way of planning")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--punctual", action="store_true", help="in the standard traffic, with a target of 98%%")
    options = parser.parse_args()

    roads, rules = open_map(options.map), Rules()
    if options.punctual:
        rules = Rules(traffic=STANDARD_TRAFFIC, on_time_target=0.98)
    fleet = read_fleet(options.subcontractors, rules) if options.subcontractors else made_up_fleet()
    bookings = read_bookings(options.bookings) if options.bookings else made_up_day(dt.date(2027, 3, 9), 4000)
    settings = SearchSettings(seconds=options.seconds, threads=options.threads, seed=options.seed)
    plans = {mode: plan_day(bookings, fleet, rules, roads, settings, mode=mode) for mode in Mode}
    totals = {mode: plan_totals(plan, {booking.id: booking for booking in bookings}) for mode, plan in plans.items()}

    print(f"{len(bookings):,} rides on the map {roads.stamp.name}, {options.seconds:g} s of search\n")
    print_table(totals, rules)
    print(f"\nFirms outside their band: {len(outside_band(plans[Mode.OPTIMISED]))} of {len(fleet.subcontractors)}")
    ours = totals[Mode.OPTIMISED]
    if ours.combination_ratio < LEAST_RATIO or ours.multi_ride_share < LEAST_MULTI_RIDE_SHARE:
        sys.exit("Under the paper's combination ratio or multi-ride share.")


def print_table(totals: dict[Mode, Totals], rules: Rules) -> None:
    print("| Figure | Optimised | Per subcontractor | Singular | The paper |\n|---|---|---|---|---|")
    for label, figure, style, paper in ROWS:
        print(f"| {label} | {' | '.join(format(getattr(totals[mode], figure), style) for mode in Mode)} | {paper} |")
    print()
    for baseline in (Mode.PER_SUBCONTRACTOR, Mode.SINGULAR):
        saved = savings(totals[Mode.OPTIMISED], totals[baseline], rules)
        print(f"Saved against {baseline}: {saved.km:,.0f} km, EUR {saved.cents / 100:,.0f}, {saved.co2_kg:,.0f} kg CO2")


if __name__ == "__main__":
    main()
