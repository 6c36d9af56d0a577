"""The totals that are stored with each plan."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

from django.db import transaction
from django.db.models import Sum

from planning.models import Figures, Plan, Subcontractor
from planning.services.fleet.storage import stored_fleet
from routing.model import plan as engine
from routing.model.booking import Booking
from routing.model.plan import Mode
from routing.review.areas import Areas
from routing.review.fairness import Standing, standings, standings_from
from routing.review.totals import Totals, peak_vehicles, totals_by_subcontractor

BASELINES = (Mode.PER_SUBCONTRACTOR, Mode.SINGULAR)


@transaction.atomic
def store_figures(stored: Plan, plan: engine.Plan, bookings: Sequence[Booking]) -> None:
    """Replace the stored plan's rows for `plan.mode`, so that this stores a baseline too."""
    by_id = {booking.id: booking for booking in bookings}
    by_firm = totals_by_subcontractor(plan, by_id)
    whole = replace(
        Totals.over(by_firm.values()), peak_vehicles=peak_vehicles(plan.routes), unplanned=len(plan.unplanned)
    )
    shared = {"plan": stored, "mode": plan.mode.value, "all_paid_m": whole.paid_m}
    demand = _demand(plan, by_id) if plan.mode == Mode.OPTIMISED else None
    rows = [Figures(**shared, **asdict(whole), target_m=whole.paid_m, demand=demand)]
    firm_ids = dict(Subcontractor.objects.values_list("code", "pk"))
    rows += [
        Figures(
            **shared,
            **asdict(by_firm[standing.subcontractor]),
            subcontractor_id=firm_ids[standing.subcontractor],
            target_m=round(standing.target_m),
            band_m=round(standing.band_m),
            inside_band=standing.inside_band,
        )
        for standing in standings(plan)
    ]
    stored.figures.filter(mode=plan.mode.value).delete()
    Figures.objects.bulk_create(rows)
    if plan.mode in BASELINES:
        _hand_down(stored, plan.mode)
    elif stored.parent:
        for mode in BASELINES:
            _hand_down(stored.parent, mode)


def standings_in(plan: Plan, added_m: Mapping[str, int] | None = None) -> dict[str, Standing]:
    """By code. `added_m` is the paid metres that an edit would add to each subcontractor."""
    paid_m = Counter(dict(plan.routes.values_list("subcontractor__code").annotate(Sum("paid_m"))))
    paid_m.update(added_m or {})
    return standings_from(paid_m, plan.shares, plan.rules.fairness_tolerance)


def _hand_down(parent: Plan, mode: Mode) -> None:
    """Later versions of a plan keep its baseline, also when they were begun before it was ready."""
    for child in parent.children.exclude(figures__mode=mode.value):
        rows = list(parent.figures.filter(mode=mode.value))
        for row in rows:
            row.pk, row.plan = None, child
        Figures.objects.bulk_create(rows)
        _hand_down(child, mode)


def _demand(plan: engine.Plan, bookings: Mapping[str, Booking]) -> dict[str, Counter[str]]:
    areas = Areas(stored_fleet().bases)
    by_postcode: Counter[str] = Counter()
    by_firm: Counter[str] = Counter()
    for key in (key for route in plan.routes for key in route.bookings):
        pickup, paid_m = bookings[key].origin, plan.rides[key].paid_m
        if (base := areas.base_of(pickup)) is None:
            continue
        if pickup.postcode_area in base.postcodes:
            by_postcode[pickup.postcode_area] += paid_m
        else:
            by_firm[base.subcontractor] += paid_m
    return {"postcodes": by_postcode, "firms": by_firm}
