"""Every figure that reports give, with its name and how it is written."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from planning import wording
from planning.spreadsheets import Kind
from routing.model.plan import Mode
from routing.review.totals import Totals


class Measure(NamedTuple):
    key: str  # an attribute of `Totals`, and the name in the API
    label: Any
    kind: Kind

    def of(self, totals: Totals) -> float:
        """Money is in euros here, as people read it."""
        value: float = getattr(totals, self.key)
        return value / 100 if self.kind == Kind.EURO else value


RATIO = Measure("combination_ratio", _("Combination ratio"), Kind.HUNDREDTHS)
HOURLY = Measure("hourly_paid_km", _("Paid km per operating hour"), Kind.TENTHS)
PER_DRIVING_HOUR = Measure("paid_km_per_driving_hour", _("Paid km per driving hour"), Kind.TENTHS)
MULTI_RIDE = Measure("multi_ride_share", _("Rides in multi-ride routes"), Kind.PERCENT)
ROUTES = Measure("routes", _("Routes"), Kind.WHOLE)
RIDES = Measure("rides", _("Rides"), Kind.WHOLE)
PAID = Measure("paid_km", _("Paid km"), Kind.WHOLE)
DRIVEN = Measure("driven_km", _("Driven km"), Kind.WHOLE)
EMPTY = Measure("empty_km", _("Empty km"), Kind.WHOLE)
OPERATING = Measure("operating_hours", _("Operating hours"), Kind.WHOLE)
PEAK = Measure("peak_vehicles", _("Vehicles at the peak"), Kind.WHOLE)
FEES = Measure("fee_cents", _("Fees"), Kind.EURO)

GROUPS = [
    (_("Work"), [RIDES, Measure("unplanned", _("Unplanned rides"), Kind.WHOLE), ROUTES, PEAK, PAID, DRIVEN, EMPTY]),
    (
        _("Efficiency"),
        [
            RATIO,
            MULTI_RIDE,
            HOURLY,
            PER_DRIVING_HOUR,
            OPERATING,
            Measure("driving_hours", _("Driving hours"), Kind.WHOLE),
        ],
    ),
    (
        _("Service"),
        [
            Measure("mean_ride_factor", _("Ride time over direct, mean"), Kind.HUNDREDTHS),
            Measure("worst_ride_factor", _("Ride time over direct, worst"), Kind.HUNDREDTHS),
            Measure("mean_pickup_delay_minutes", _("Pickup after the booked time, mean (min)"), Kind.TENTHS),
            Measure("mean_pickup_deviation_minutes", _("Pickup off the booked time, mean (min)"), Kind.TENTHS),
            Measure("earliest_pickup_minutes", _("Earliest pickup (min before)"), Kind.TENTHS),
            Measure("latest_pickup_minutes", _("Latest pickup (min after)"), Kind.TENTHS),
        ],
    ),
    (
        _("Money"),
        [Measure("revenue_cents", _("Revenue"), Kind.EURO), FEES, Measure("margin_cents", _("Margin"), Kind.EURO)],
    ),
]
MEASURES = [measure for _group, measures in GROUPS for measure in measures]
TRENDS = (RATIO, HOURLY, MULTI_RIDE)
COMPARED = (MULTI_RIDE, RATIO, HOURLY, PER_DRIVING_HOUR, PAID, DRIVEN, EMPTY, OPERATING, PEAK)

MODES = {
    Mode.OPTIMISED: _("Planned centrally"),
    Mode.PER_SUBCONTRACTOR: _("Each subcontractor by itself"),
    Mode.SINGULAR: _("Each ride alone"),
}

WRITERS: dict[Kind, Callable[[Any], str]] = {
    Kind.WHOLE: wording.number,
    Kind.TENTHS: lambda value: wording.number(value, 1),
    Kind.HUNDREDTHS: lambda value: wording.number(value, 2),
    Kind.PERCENT: lambda value: wording.percent(value, 1),
    Kind.SIGNED_PERCENT: lambda value: "+" * (round(value, 3) > 0) + wording.percent(value, 1),
    Kind.SHARE: lambda value: wording.percent(value, 2),
    Kind.EURO: lambda value: wording.euro(round(100 * value)),
    Kind.DATE: wording.day,
}


def written(value: Any, kind: Kind) -> str:
    return wording.NOTHING if value is None else WRITERS.get(kind, str)(value)
