"""Replay a driven day, and see how early the rides that end up late are shown as running late.

    python -m benchmarks.replay BOOKINGS SUBCONTRACTORS PLAN.json ACTUALS.csv

Each arrival and departure is reported as its time comes, and Today is read every five minutes. A ride counts as flagged
ahead if it was shown 20 minutes or more before the taxi came.
"""

import argparse
import csv
import datetime as dt
import tempfile
from collections import deque
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.changes import dashboard
from routing.files.bookings import read_day
from routing.files.fleet import read_fleet
from routing.files.plans import read_plan
from routing.model.windows import window_of

EVERY = dt.timedelta(minutes=5)
AHEAD = dt.timedelta(minutes=20)
WELL_LATE_S = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "plan", "actuals"):
        parser.add_argument(name, type=Path)
    options = parser.parse_args()
    plan, bookings = read_plan(options.plan), {booking.id: booking for booking in read_day(options.bookings)}
    with options.actuals.open(encoding="utf-8") as file:
        rows: list[dict[str, Any]] = list(csv.DictReader(file))
    for row in rows:
        row |= {name: dt.datetime.fromisoformat(row[name]) for name in ("arrived", "departed")}
    timed = [
        row for row in rows if row["booking_id"] and bookings[row["booking_id"]].arrive_by == (row["kind"] == "dropoff")
    ]
    for row in timed:
        row["late_s"] = row["arrived"].timestamp() - window_of(bookings[row["booking_id"]], plan.rules).latest

    with tempfile.TemporaryDirectory() as folder:
        client = dashboard(Path(folder))
        from benchmarks.stored_days import store_plan
        from planning.models import User

        flagged = replay(
            store_plan(plan, list(bookings.values()), read_fleet(options.subcontractors, plan.rules)), rows
        )
        with patch("django.utils.timezone.now", return_value=max(row["departed"] for row in rows)):
            client.force_login(User.objects.get())
            total = client.get(f"/api/reports/punctuality/?first={plan.date}&last={plan.date}").json()["total"]
    print(f"On time by the file: {sum(row['late_s'] <= 0 for row in timed):,} of {len(timed):,}")
    print(
        f"On time by the report: {total['reported'] - total['late']:,} of {total['reported']:,}, {total['on_time']:.2%}"
    )
    print_alarms([row for row in timed if row["kind"] == "pickup"], flagged)


def replay(plan: Any, rows: list[dict[str, Any]]) -> dict[str, dt.datetime]:
    """When each booking was first shown as running late."""
    from planning.services.driving.recording import Report, record
    from planning.services.driving.watch import RoadWatch

    reports = [
        (row[name], Report(row["route"], row["kind"], row["booking_id"], **{name: row[name]}))
        for row in rows
        for name in ("arrived", "departed")
    ]
    waiting, flagged = deque(sorted(reports, key=lambda pair: pair[0])), {}
    now = waiting[0][0]
    with patch("django.utils.timezone.now", lambda: now):
        while waiting:
            now += EVERY
            due = []
            while waiting and waiting[0][0] <= now:
                due.append(waiting.popleft()[1])
            assert all(receipt.state == "applied" for receipt in record(plan.service_day, due, source="file"))
            for ride in RoadWatch(plan).at_risk:
                flagged.setdefault(ride.at.stop.reference, now)
    return flagged


def print_alarms(pickups: list[dict[str, Any]], flagged: dict[str, dt.datetime]) -> None:
    shown = [row for row in pickups if row["booking_id"] in flagged]
    well_late = [row for row in pickups if row["late_s"] > WELL_LATE_S]
    ahead = [
        row for row in shown if row["late_s"] > WELL_LATE_S and flagged[row["booking_id"]] <= row["arrived"] - AHEAD
    ]
    print(f"Over 5 minutes outside their window: {len(well_late)} of {len(pickups):,} pickups")
    print(f"Of those, flagged 20 minutes ahead: {len(ahead)} ({len(ahead) / max(1, len(well_late)):.0%})")
    print(f"Flagged at any time: {len(shown)}, of which on time after all: {sum(row['late_s'] <= 0 for row in shown)}")


if __name__ == "__main__":
    main()
