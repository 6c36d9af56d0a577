"""How well a subcontractor's hours are forecast two days ahead, against counting the bookings known in its area.

    python -m benchmarks.notice [--days 60] [--rides 1000] [--seed 0]

It plans made-up days whose size varies by weekday and by chance, and whose bookings come in over a week at a pace that
varies too. The count is turned into hours at the subcontractor's own past hours per booking known, which flatters it.
"""

import argparse
import datetime as dt
from collections import Counter
from typing import NamedTuple

import numpy as np

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.review import workload
from routing.review.areas import Areas
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

FIRST_DAY, WARM_UP_DAYS, AHEAD = dt.date(2027, 5, 3), 14, 2
SIZE_BY_WEEKDAY = (0.8, 0.85, 0.9, 0.9, 1.05, 1.3, 1.2)
SIZE_SPREAD = 0.08
MADE_BY_DAYS_AHEAD = np.array([0.25, 0.2, 0.15, 0.12, 0.1, 0.08, 0.1])  # on the day before, two days before, and so on
PACE_CONCENTRATION = 200  # the part that is known two days ahead then varies by 3.5 points


class Day(NamedTuple):
    whole: workload.PastDay
    hours: Counter[str]
    known_in_area: Counter[str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=60, help=f"to forecast, after {WARM_UP_DAYS} of history")
    parser.add_argument("--rides", type=int, default=1000, help="on a mean day")
    parser.add_argument("--moves-a-ride", type=int, default=500)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    draws = np.random.default_rng(options.seed)
    days = [planned_day(FIRST_DAY + dt.timedelta(n), draws, options) for n in range(WARM_UP_DAYS + options.days)]
    forecast_errors, count_errors, held = [], [], []
    for number, day in enumerate(days[WARM_UP_DAYS:], WARM_UP_DAYS):
        history = days[: number - AHEAD + 1][-workload.DAYS_OF_HISTORY :]
        past = [earlier.whole for earlier in history]
        rides = workload.likely_rides(past, day.whole.date, AHEAD, day.whole.booked[AHEAD])
        for code, share in made_up_fleet().shares.items():
            own = [workload.OwnDay(one.whole.rides, share, {"hours": one.hours[code]}) for one in history]
            hours = workload.likely_work(own, rides, share, workload.growth_of(past))["hours"]
            rate = sum(one.hours[code] for one in history) / max(1, sum(one.known_in_area[code] for one in history))
            forecast_errors.append(abs(hours.likely - day.hours[code]))
            count_errors.append(abs(rate * day.known_in_area[code] - day.hours[code]))
            held.append(hours.low <= day.hours[code] <= hours.high)

    ours, theirs = np.mean(forecast_errors), np.mean(count_errors)
    print(f"A subcontractor's day has {np.mean([hours for day in days for hours in day.hours.values()]):.1f} hours")
    print(f"Mean error: forecast {ours:.2f} h, counting the area {theirs:.2f} h, ratio {ours / theirs:.2f}")
    print(f"The range that should hold on {workload.RANGE_HOLDS:.0%} of the days held on {np.mean(held):.1%}")


def planned_day(date: dt.date, draws: np.random.Generator, options: argparse.Namespace) -> Day:
    size = options.rides * SIZE_BY_WEEKDAY[date.weekday()] * draws.lognormal(0, SIZE_SPREAD)
    bookings, fleet = made_up_day(date, round(size), options.seed), made_up_fleet()
    pace = draws.dirichlet(PACE_CONCENTRATION * MADE_BY_DAYS_AHEAD)
    made_ahead = 1 + draws.choice(len(pace), len(bookings), p=pace)
    settings = SearchSettings(moves=options.moves_a_ride * options.rides, threads=options.threads, seed=options.seed)
    plan = plan_day(bookings, fleet, Rules(), open_map(), settings)
    hours: Counter[str] = Counter()
    for route in plan.routes:
        hours[route.subcontractor] += route.operating_s / 3600
    areas = Areas(fleet.bases)
    known = (areas.base_of(one.origin) for one, ahead in zip(bookings, made_ahead, strict=True) if ahead > AHEAD)
    booked = [int((made_ahead > ahead).sum()) for ahead in range(workload.DAYS_AHEAD + 1)]
    print(f"{date}: {len(bookings)} rides", flush=True)
    whole = workload.PastDay(date, len(plan.rides), hours.total(), booked)
    return Day(whole, hours, Counter(base.subcontractor for base in known if base))


if __name__ == "__main__":
    main()
