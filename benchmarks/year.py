"""A year's reports, with a year of plans stored. One made-up day is planned, and its rows are copied to the rest."""

import datetime as dt
import math
import time
from argparse import ArgumentParser, Namespace
from typing import Any

from django.db import connection, transaction
from django.db.models import Max
from django.test import Client

from benchmarks.installation import installation, on_each_database
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

FIRST, DAYS = dt.date(2030, 1, 1), 365
TARGET_S = 2
TRIES = 3


def copy_to_other_days(*models: Any) -> None:
    """Each copy's keys are shifted by a whole day's rows. The stops keep their clock times, which no report reads."""
    sizes = {model: model.objects.aggregate(last=Max("pk"))["last"] or 0 for model in models}

    def copied(field: Any, day: int) -> str:
        column = connection.ops.quote_name(field.column)
        if (owner := field.model if field.primary_key else field.related_model) in sizes:
            return f"{column} + {day * sizes[owner]}"
        return f"'{FIRST + dt.timedelta(days=day)}'" if field.name in ("service_day", "date") else column

    with connection.cursor() as cursor:
        for day in range(1, DAYS):
            with transaction.atomic():
                for model, size in sizes.items():
                    table, fields = model._meta.db_table, model._meta.concrete_fields
                    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
                    values = ", ".join(copied(field, day) for field in fields)
                    cursor.execute(f"INSERT INTO {table} ({columns}) SELECT {values} FROM {table} WHERE id <= {size}")
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE")  # as its autovacuum would have done in a year


def store_year(rides: int) -> None:
    from benchmarks.stored_days import publish_day
    from planning.models import Booking, Figures, Plan, Route, Stop, Unplanned
    from planning.services.fleet.storage import store_fleet
    from planning.services.plans.figures import store_figures
    from planning.services.runs.baselines import plan_baselines

    bookings, fleet = made_up_day(FIRST, math.ceil(rides / DAYS), seed=0), made_up_fleet()
    store_fleet(fleet)
    plan = publish_day(bookings, fleet, seconds=2)
    for baseline in plan_baselines(bookings, fleet, plan.rules, open_map(), SearchSettings(seconds=1)):
        store_figures(plan, baseline, bookings)
    copy_to_other_days(Booking, Plan, Route, Stop, Unplanned, Figures)
    print(f"  {Booking.objects.count():,} bookings, {Route.objects.count():,} routes, {Stop.objects.count():,} stops")


def measure(options: Namespace) -> bool:
    with installation(options.database) as site:
        from planning.models import Role, Subcontractor, User

        store_year(options.rides)
        browser = Client()
        browser.force_login(User.objects.create(username="manager", role=Role.MANAGER))
        headers = {"Cookie": f"sessionid={browser.cookies['sessionid'].value}"}
        site.serve("--no-worker")
        year, firm = f"first={FIRST}&last={FIRST + dt.timedelta(days=DAYS - 1)}", Subcontractor.objects.all()[0].pk
        all_well = True
        for path in ("/reports/", "/reports/fairness/", f"/reports/fairness/{firm}/", "/reports/export/"):
            seconds = []
            for _ in range(TRIES):
                began = time.monotonic()
                status, body = site.ask(f"{path}?{year}", headers)
                seconds.append(time.monotonic() - began)
                all_well &= status == 200 and seconds[-1] <= TARGET_S
            print(f"  {path:24}{status}, {len(body) / 1000:5.0f} kB: {', '.join(f'{each:.2f} s' for each in seconds)}")
    return all_well


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--rides", type=int, default=1_000_000)
    on_each_database(parser, measure)
