"""Every figure that reports give, with its name and how it is written."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from planning import wording
from planning.spreadsheets import Kind
from routing.model.plan import Mode
from routing.review.totals import Totals

LOWER, HIGHER, NEITHER = -1, 1, 0


class Measure(NamedTuple):
    key: str  # an attribute of `Totals`, and the name in the API
    label: Any
    kind: Kind
    better: int = NEITHER

    def of(self, totals: Totals) -> float | None:
        """Money is in euros here, as people read it."""
        value: float | None = getattr(totals, self.key)
        return value / 100 if value and self.kind == Kind.EURO else value


GROUPS = [
    (
        _("Work"),
        [
            Measure("rides", _("Rides"), Kind.WHOLE),
            Measure("unplanned", _("Unplanned rides"), Kind.WHOLE, LOWER),
            Measure("routes", _("Routes"), Kind.WHOLE),
            Measure("peak_vehicles", _("Vehicles at the peak"), Kind.WHOLE, LOWER),
            Measure("paid_km", _("Paid km"), Kind.WHOLE),
            Measure("driven_km", _("Driven km"), Kind.WHOLE, LOWER),
            Measure("empty_km", _("Empty km"), Kind.WHOLE, LOWER),
        ],
    ),
    (
        _("Efficiency"),
        [
            Measure("combination_ratio", _("Combination ratio"), Kind.HUNDREDTHS, HIGHER),
            Measure("multi_ride_share", _("Rides in multi-ride routes"), Kind.PERCENT, HIGHER),
            Measure("hourly_paid_km", _("Paid km per operating hour"), Kind.TENTHS, HIGHER),
            Measure("paid_km_per_driving_hour", _("Paid km per driving hour"), Kind.TENTHS, HIGHER),
            Measure("operating_hours", _("Operating hours"), Kind.WHOLE, LOWER),
            Measure("driving_hours", _("Driving hours"), Kind.WHOLE, LOWER),
        ],
    ),
    (
        _("Service"),
        [
            Measure("on_time", _("Expected on time"), Kind.PERCENT, HIGHER),
            Measure("within_ride_limit", _("Expected within the ride limit"), Kind.PERCENT, HIGHER),
            Measure("mean_ride_factor", _("Ride time over direct, mean"), Kind.HUNDREDTHS, LOWER),
            Measure("worst_ride_factor", _("Ride time over direct, worst"), Kind.HUNDREDTHS, LOWER),
            Measure("mean_pickup_delay_minutes", _("Pickup after the booked time, mean (min)"), Kind.TENTHS),
            Measure("mean_pickup_deviation_minutes", _("Pickup off the booked time, mean (min)"), Kind.TENTHS),
            Measure("earliest_pickup_minutes", _("Earliest pickup (min before)"), Kind.TENTHS),
            Measure("latest_pickup_minutes", _("Latest pickup (min after)"), Kind.TENTHS),
        ],
    ),
    (
        _("Energy"),
        [
            Measure("electric_share", _("Electric share of km"), Kind.PERCENT, HIGHER),
            Measure("charges", _("Charges on the way"), Kind.WHOLE),
            Measure("kwh", _("Electricity (kWh)"), Kind.WHOLE),
            Measure("co2_kg", _("CO₂ (kg)"), Kind.WHOLE, LOWER),
            Measure("nox_kg", _("Nitrogen oxides (kg)"), Kind.HUNDREDTHS, LOWER),
        ],
    ),
    (
        _("Money"),
        [
            Measure("revenue_cents", _("Revenue"), Kind.EURO),
            Measure("fee_cents", _("Fees"), Kind.EURO, LOWER),
            Measure("margin_cents", _("Margin"), Kind.EURO, HIGHER),
        ],
    ),
]
MEASURES = {measure.key: measure for _heading, group in GROUPS for measure in group}


def measures(keys: str) -> list[Measure]:
    return [MEASURES[key] for key in keys.split()]


TRENDS = measures("on_time combination_ratio hourly_paid_km multi_ride_share")
AGAINST_BASELINES = measures(
    "multi_ride_share combination_ratio hourly_paid_km paid_km_per_driving_hour paid_km driven_km empty_km "
    "operating_hours peak_vehicles on_time"
)
BETWEEN_PERIODS = measures("rides on_time combination_ratio hourly_paid_km multi_ride_share fee_cents margin_cents")
BETWEEN_PLANS = measures(
    "unplanned on_time within_ride_limit rides routes operating_hours driven_km empty_km combination_ratio "
    "hourly_paid_km multi_ride_share peak_vehicles mean_ride_factor electric_share co2_kg fee_cents margin_cents"
)

MODES = {
    Mode.OPTIMISED: _("Planned centrally"),
    Mode.PER_SUBCONTRACTOR: _("Each subcontractor by itself"),
    Mode.SINGULAR: _("Each ride alone"),
}

WRITERS: dict[Kind, Callable[[Any], str]] = {
    Kind.WHOLE: wording.number,
    Kind.TENTHS: lambda value: wording.number(value, 1),
    Kind.HUNDREDTHS: lambda value: wording.number(value, 2),
    Kind.THOUSANDTHS: lambda value: wording.number(value, 3),
    Kind.PERCENT: lambda value: wording.percent(value, 1),
    Kind.SIGNED_PERCENT: lambda value: "+" * (round(value, 3) > 0) + wording.percent(value, 1),
    Kind.SHARE: lambda value: wording.percent(value, 2),
    Kind.EURO: lambda value: wording.euro(round(100 * value)),
    Kind.DATE: wording.day,
}


def written(value: Any, kind: Kind) -> str:
    return wording.NOTHING if value is None else WRITERS.get(kind, str)(value)
