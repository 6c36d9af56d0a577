"""How much steadier a firm's work is than when every ride goes to the firm of its pickup's postcode.

    python -m benchmarks.steadiness [--days 30] [--rides 4000] [--seconds 30] [--map NAME]

It plans made-up days, and takes the standard deviation over those days of each firm's share of the paid km. Target
shares are each area's expected demand, which is what a full horizon of history comes to.
"""

import argparse
import datetime as dt
import sys
from collections import Counter
from collections.abc import Sequence

import numpy as np

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.plan import Plan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.review.areas import Areas
from routing.review.fairness import outside_band, standings
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

FIRST_DAY = dt.date(2027, 6, 1)
LEAST_REDUCTION = 0.36  # De Ruiter et al.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--rides", type=int, default=4000)
    parser.add_argument("--seconds", type=float, default=30, help="of search, for each day")
    parser.add_argument("--map")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.days < 2:
        parser.error("a standard deviation needs at least two days")

    roads, fleet = open_map(options.map), made_up_fleet()
    settings = SearchSettings(seconds=options.seconds, threads=options.threads, seed=options.seed)
    planned, by_postcode = [], []
    for date in (FIRST_DAY + dt.timedelta(number) for number in range(options.days)):
        bookings = made_up_day(date, options.rides, options.seed)
        plan = plan_day(bookings, fleet, Rules(), roads, settings)
        planned.append(shares_of(Counter({firm.subcontractor: firm.paid_m for firm in standings(plan)}), fleet))
        by_postcode.append(shares_of(paid_m_by_postcode(plan, bookings, fleet), fleet))
        print(f"{date}: {len(outside_band(plan))} firms outside their band, {len(plan.unplanned)} rides unplanned")

    ours, theirs = (np.std(days, axis=0, ddof=1) for days in (planned, by_postcode))
    reduction = 1 - ours.mean() / theirs.mean()
    print(f"\nStandard deviation of a firm's share, in percentage points, mean of {len(ours)} firms")
    print(f"by postcode {100 * theirs.mean():.3f}, planned {100 * ours.mean():.3f}: {reduction:.0%} lower")
    print(f"{(ours <= (1 - LEAST_REDUCTION) * theirs).sum()} firms are at least {LEAST_REDUCTION:.0%} steadier")
    if reduction < LEAST_REDUCTION:
        sys.exit("Under the paper's reduction.")


def paid_m_by_postcode(plan: Plan, bookings: Sequence[Booking], fleet: Fleet) -> Counter[str]:
    areas = Areas(fleet.bases)
    paid_m: Counter[str] = Counter()
    for booking in bookings:
        if booking.id in plan.rides and (base := areas.base_of(booking.origin)):
            paid_m[base.subcontractor] += plan.rides[booking.id].paid_m
    return paid_m


def shares_of(paid_m: Counter[str], fleet: Fleet) -> list[float]:
    return [paid_m[firm.code] / paid_m.total() for firm in fleet.subcontractors]


if __name__ == "__main__":
    main()
