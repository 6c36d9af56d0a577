"""Plans a day without fairness, and proves how far that plan can at most be from the best one.

    python -m benchmarks.bound BOOKINGS SUBCONTRACTORS [--map NAME | --matrix FILE] [--seconds N] [--seeds 3]

It lists every way in which rides can overlap, which is within reach up to about 1,000 rides.
"""

from statistics import mean
from time import monotonic

from benchmarks.bound.columns import rising_bounds
from benchmarks.bound.day import encode_day
from benchmarks.day_options import day_parser, read_inputs
from routing.day.sites import Sites
from routing.pipeline import plan_day
from routing.review.kpis import plan_kpis
from routing.search.settings import SearchSettings


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of each search")
    parser.set_defaults(fairness=False)
    options = parser.parse_args()
    bookings, fleet, rules, roads = read_inputs(options)
    searches = [SearchSettings(options.seconds, threads=options.threads, seed=seed) for seed in range(options.seeds)]
    plans = [plan_day(bookings, fleet, rules, roads, settings) for settings in searches]
    hours = mean(plan_kpis(plan)["operating_hours"] for plan in plans)

    planned = [booking for booking in bookings if booking.id in plans[0].rides]
    numbers = {booking.id: number for number, booking in enumerate(planned)}
    routes = {tuple(sorted(map(numbers.__getitem__, route.bookings))): route.operating_s for route in plans[0].routes}
    day, began = encode_day(planned, fleet.bases, rules, Sites(bookings, fleet, roads, rules=rules)), monotonic()
    for bound_s, ceiling_s in rising_bounds(day, routes):
        print(f"{monotonic() - began:.0f} s: {bound_s / 3600:.1f} hours proven, of at most {ceiling_s / 3600:.1f}")
    print(f"{len(planned)} rides: our plan has {hours:.1f} hours, {3600 * hours / bound_s - 1:.2%} over the bound")


if __name__ == "__main__":
    main()
