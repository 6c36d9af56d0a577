"""The rules' names on screen."""

from typing import Any

from django.utils.translation import gettext_lazy as _

PRICES = {
    "base_fee_per_km": _("Base fee (€ per paid km)"),
    "fee_slope": _("Fee slope"),
    "min_fee_factor": _("Lowest fee factor"),
    "revenue_per_km": _("Revenue (€ per paid km)"),
    "no_show_fee_factor": _("Part paid for a no-show"),
}
GROUPS: list[tuple[Any, Any, dict[str, Any]]] = [  # heading, explanation, labels by setting
    (
        _("Passengers"),
        _("How far a ride may stray from what was booked. The ride limit is a multiple of the direct driving time."),
        {
            "pickup_early_minutes": _("Pickup early (min)"),
            "pickup_late_minutes": _("Pickup late (min)"),
            "arrival_early_minutes": _("Arrival early (min)"),
            "max_ride_factor": _("Ride limit"),
            "ride_allowance_minutes": _("Detour always allowed (min)"),
            "wheelchairs_last_in_first_out": _("The last wheelchair in is the first out"),
        },
    ),
    (
        _("Punctuality"),
        _("A target of 0.98 buys margins until about 98 percent of the rides are on time. 0 plans no margins."),
        {"traffic": _("Traffic"), "on_time_target": _("On-time target")},
    ),
    (
        _("Chance on the road"),
        _("Standard deviations, all assumed. A leg varies by its factor times the root of its seconds."),
        {
            "leg_spread": _("Spread of a leg"),
            "route_spread": _("Spread of a route's pace"),
            "boarding_spread": _("Spread of boarding"),
        },
    ),
    (
        _("Drivers"),
        _("A shift runs from leaving the base to being back. A break is taken with nobody aboard."),
        {
            "max_shift_minutes": _("Longest shift (min)"),
            "max_work_stretch_minutes": _("Longest stretch of work (min)"),
            "break_minutes": _("Break (min)"),
        },
    ),
    (
        _("Combining rides"),
        _("A route with several rides that earns less than the threshold is handed out as single rides."),
        {
            "min_hourly_paid_km": _("Threshold (paid km an hour)"),
            "cleaning_minutes": _("Cleaning between rides (min)"),
            "route_cost_minutes": _("Cost of a route (min)"),
            "pooling": _("Bookings may share a vehicle"),
        },
    ),
    (
        _("Fairness"),
        _("A tolerance of 0.05 keeps each subcontractor within 5 percent of its target."),
        {"fairness_tolerance": _("Tolerance"), "fairness": _("Keep subcontractors near their share")},
    ),
    (
        _("Electric taxis"),
        _("Give a vehicle type its battery below. For winter, 0.75 leaves three quarters of each range."),
        {"range_factor": _("Part of the range"), "plug_minutes": _("Plugging in (min)")},
    ),
    (
        _("Other"),
        _("Cost and emissions are used only in reports."),
        {
            "cost_per_km": _("Cost (€ per driven km)"),
            "co2_grams_per_km": _("CO2 (grams per km)"),
            "nox_grams_per_km": _("Nitrogen oxides (grams per km)"),
            "co2_grams_per_kwh": _("CO2 (grams per kWh)"),
            "objective": _("Minimise"),
            "time_zone": _("Time zone"),
        },
    ),
]
OBJECTIVES = {"time": _("Operating time"), "distance": _("Driven distance")}
LABELS = {key: label for _heading, _explanation, labels in GROUPS for key, label in labels.items()} | PRICES
LABELS |= {"boarding_minutes": _("Boarding and alighting (min)"), "vehicles": _("Vehicle types")}
LABELS |= {"electric": _("Batteries"), "emissions": _("Emissions by vehicle type")}
FIGURES_BY_TYPE = {
    "electric": {"range_km": _("Range (km)"), "kwh_per_km": _("kWh per km"), "charge_kw": _("Charging power (kW)")},
    "emissions": {key: LABELS[key] for key in ("co2_grams_per_km", "nox_grams_per_km")},
}
