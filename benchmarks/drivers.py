"""Drivers tap through a day that is under way, while their pages ask for news and a planner watches Today.

    python -m benchmarks.drivers BOOKINGS SUBCONTRACTORS PLAN.json

The servers' clock is set to the plan's afternoon, and all that came before has been reported. Requests go out on a
fixed schedule and are timed from it, so a slow server cannot hide by slowing its callers down.
"""

import datetime as dt
import http.client
import json
import random
import subprocess
import time
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.installation import ROOT, Installation, command_at, installation, on_each_database
from benchmarks.servers import free_port, wait_for
from routing.files.bookings import read_day
from routing.files.fleet import read_fleet
from routing.files.plans import read_plan

TARGET_S = 0.5
AFTERNOON = dt.time(14)
PHONE_ASKS_EVERY_S, TODAY_ASKS_EVERY_S = 30, 5


class Call(NamedTuple):
    due_s: float
    kind: str  # tap, news or today
    path: str
    body: dict[str, Any] | None = None


class Phone(NamedTuple):
    path: str
    stamp: str
    stops_ahead: list[Any]


def report_the_morning(plan: Any, now: dt.datetime, count: int) -> list[Phone]:
    """Each route runs a little late, and some a lot. Returns the phones of the routes whose next stop comes first."""
    from planning.models import DriverLink
    from planning.services.delivery.driver_links import Drive
    from planning.services.driving.recording import Report, record
    from planning.services.driving.stops import stops_of

    routes, reports, ahead, draws = list(plan.routes), [], {}, random.Random(0)
    stops = stops_of(route.pk for route in routes)
    for route in routes:
        late = dt.timedelta(minutes=draws.expovariate(1 / 4))
        for stop in stops[route.pk]:
            if (arrived := stop.time + late) < now - dt.timedelta(minutes=2):
                booking = stop.order.reference if stop.order else ""
                reports.append(Report(route.code, stop.kind, booking, arrived, arrived + dt.timedelta(minutes=2)))
            elif stop.order:
                ahead.setdefault(route, []).append(stop)
    record(plan.service_day, reports, source="file")
    phones = []
    for route in sorted(ahead, key=lambda route: ahead[route][0].time)[:count]:
        name = {"service_day": plan.service_day, "subcontractor_id": route.subcontractor_id, "route_code": route.code}
        link = DriverLink.objects.create(**name, version=plan.version)
        phones.append(Phone(f"/drive/{link.token}/taps/", Drive(link).stamp, ahead[route]))
    print(f"  {len(routes):,} routes, {len(reports):,} stops reported before, {len(phones):,} drivers", flush=True)
    return phones


def schedule(phones: list[Phone], now: dt.datetime, options: Namespace) -> list[Call]:
    """Each driver arrives at the next stop, and is then done there."""
    calls, tapped, draws = [], defaultdict(list), random.Random(0)
    taps = [(phone, what) for what in ("arrived", "done") for phone in phones][: options.rate * options.seconds]
    for due_s, (phone, what) in zip(sorted(draws.uniform(0, options.seconds) for _ in taps), taps, strict=True):
        stop = phone.stops_ahead[0]
        tap = {"kind": stop.kind, "booking": stop.order.reference, "what": what, "at": 1000 * (now.timestamp() + due_s)}
        calls.append(Call(due_s, "tap", phone.path, {"taps": [tap], "stamp": phone.stamp, "seen": 0}))
        tapped[phone.path].append(due_s)
    for phone in phones:  # a page asks for news when its last answer has grown old
        contacts = [-draws.uniform(0, PHONE_ASKS_EVERY_S), *tapped[phone.path], options.seconds]
        for last_s, next_s in pairwise(contacts):
            for due_s in np.arange(last_s + PHONE_ASKS_EVERY_S, next_s, PHONE_ASKS_EVERY_S):
                calls.append(Call(due_s, "news", phone.path, {"taps": [], "stamp": phone.stamp, "seen": 0}))
    calls += [Call(due_s, "today", "/today/") for due_s in range(1, options.seconds, TODAY_ASKS_EVERY_S)]
    return sorted(calls, key=lambda call: call.due_s)


def send(site: Installation, port: int, call: Call, cookie: str) -> bool:
    headers = {"Content-Type": "application/json"} if call.body else {"Cookie": cookie}
    with suppress(OSError, http.client.HTTPException), closing(site.connect(port)) as connection:
        connection.request("POST" if call.body else "GET", call.path, call.body and json.dumps(call.body), headers)
        response = connection.getresponse()
        response.read()
        return response.status == 200
    return False


def run(site: Installation, ports: list[int], calls: list[Call], cookie: str) -> list[tuple[bool, float]]:
    """For each call, whether it succeeded and how long after its time the answer came."""
    began = time.monotonic()

    def timed(call: Call, port: int) -> tuple[bool, float]:
        return send(site, port, call, cookie), time.monotonic() - began - call.due_s

    with ThreadPoolExecutor(200) as callers:
        answers = []
        for call, port in zip(calls, cycle(ports)):
            time.sleep(max(0, began + call.due_s - time.monotonic()))
            answers.append(callers.submit(timed, call, port))
    return [answer.result() for answer in answers]


def serve(site: Installation, now: dt.datetime) -> int:
    port = free_port()
    command = command_at(now, "serve", "--no-worker", "--port", str(port))
    site.processes.append(subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL))
    wait_for(lambda: site.ask("/healthz", port=port)[0] == 200, "the web server", 180)
    return port


def measure(options: Namespace) -> bool:
    planned = read_plan(options.plan)
    now = dt.datetime.combine(planned.date, AFTERNOON, planned.rules.zone)
    with installation(options.database) as site:
        from django.test import Client

        from benchmarks.stored_days import store_plan
        from planning.models import Event, EventSource, EventState, Role, User

        with patch("django.utils.timezone.now", lambda: now - dt.timedelta(days=1)):
            plan = store_plan(planned, read_day(options.bookings), read_fleet(options.subcontractors, planned.rules))
        with patch("django.utils.timezone.now", lambda: now):
            phones = report_the_morning(plan, now, options.drivers)
            (planner := Client()).force_login(User.objects.create(username="planner", role=Role.PLANNER))
        cookie = f"sessionid={planner.cookies['sessionid'].value}"
        ports = [serve(site, now) for _ in range(options.servers)]
        for port in ports:  # loads the templates
            send(site, port, Call(0, "today", "/today/"), cookie)
        calls = schedule(phones, now, options)
        answers = run(site, ports, calls, cookie)
        stored = Event.objects.filter(source=EventSource.DRIVER, state=EventState.APPLIED).count()

    seconds = defaultdict(list)
    for call, (_, taken_s) in zip(calls, answers, strict=True):
        seconds[call.kind].append(taken_s)
    errors = sum(not succeeded for succeeded, _ in answers)
    print(f"  {stored:,} of {len(seconds['tap']):,} taps applied in {options.seconds} s; {errors} errors")
    for kind, taken in sorted(seconds.items()):
        median, most, worst = np.percentile(taken, [50, 95, 100])
        print(f"  {kind:6}{len(taken):6} requests: median {median:.2f} s, 95% {most:.2f} s, worst {worst:.2f} s")
    is_quick = all(np.percentile(taken, 95) <= TARGET_S for taken in seconds.values())
    return is_quick and not errors and stored == len(seconds["tap"])


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "plan"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--drivers", type=int, default=1000)
    parser.add_argument("--rate", type=int, default=50, help="taps a second, in all")
    parser.add_argument("--seconds", type=int, default=30)
    parser.add_argument("--servers", type=int, default=2, help="web processes, as in the manual")
    on_each_database(parser, measure)
