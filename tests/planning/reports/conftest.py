from dataclasses import replace

import pytest

from planning.services.plans.figures import store_figures
from planning.services.plans.loading import bookings_of, load_plan
from routing.model.plan import Mode


@pytest.fixture
def add_baselines():
    """Each firm by itself drives one and a half times as far as the plan, and each ride alone twice."""

    def add(stored):
        plan, bookings = load_plan(stored), bookings_of(stored).to_engine()
        for mode, factor in ((Mode.PER_SUBCONTRACTOR, 1.5), (Mode.SINGULAR, 2)):
            routes = tuple(
                replace(route, stops=tuple(replace(stop, drive_m=int(factor * stop.drive_m)) for stop in route.stops))
                for route in plan.routes
            )
            store_figures(stored, replace(plan, routes=routes, mode=mode), bookings)
        return stored

    return add
