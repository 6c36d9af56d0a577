"""Every subcontractor fetches and accepts its routes at once, without a pause, while the next day is being planned."""

import datetime as dt
import http.client
import json
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.installation import installation, on_each_database
from benchmarks.servers import free_port, wait_for
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import read_bookings
from routing.files.fleet import read_fleet
from routing.model.rules import Rules

TARGET_S = 1


class Answer(NamedTuple):
    kind: str
    status: int  # 0 if the connection failed
    seconds: float


def firm_at_work(
    connection: http.client.HTTPConnection, headers: dict[str, str], date: dt.date, until: float
) -> Iterator[Answer]:
    """Like a firm's software: the day's list, then each route and its acceptance, over and over."""
    listing = ("list", "GET", f"/api/routes/?date={date}")
    waiting = [listing]
    with closing(connection):
        while time.monotonic() < until:
            kind, method, path = waiting.pop(0) if waiting else listing
            began = time.monotonic()
            try:
                connection.request(method, path, headers=headers)
                response = connection.getresponse()
                status, body = response.status, response.read()
            except (OSError, http.client.HTTPException):
                status = 0
                connection.close()
            yield Answer(kind, status, time.monotonic() - began)
            for route in json.loads(body)["results"] if (kind, status) == ("list", 200) else ():
                path = f"/api/routes/{route['id']}/"
                waiting += [("route", "GET", path), ("accept", "POST", f"{path}accept/")]


def measure(options: Namespace) -> bool:
    bookings = read_bookings(options.bookings) if options.bookings else made_up_day(dt.date(2030, 3, 9), 4000, seed=0)
    fleet = read_fleet(options.subcontractors, Rules()) if options.subcontractors else made_up_fleet()
    with installation(options.database) as site:
        from benchmarks.stored_days import publish_day, store_bookings, token_header
        from planning.models import Acceptance, Run
        from planning.services.fleet.storage import store_fleet
        from planning.services.runs.starting import start_run

        store_fleet(fleet)
        plan = publish_day(bookings, fleet, seconds=3, map_name=options.map)
        tokens = [token_header(firm.code) for firm in fleet.subcontractors]
        site.serve()
        ports = [site.port, *(free_port() for _ in range(options.servers - 1))]
        for port in ports[1:]:
            site.serve("--no-worker", port=port)
        run = start_run(store_bookings(bookings, days_later=1), search_s=options.seconds + 600, map_name=options.map)
        searching = Run.objects.filter(pk=run.pk, state="running", stage="search", attempt=1)
        wait_for(searching.exists, "the search", 300)
        until = time.monotonic() + options.seconds
        with ThreadPoolExecutor(len(tokens)) as pool:
            firms = [
                firm_at_work(site.connect(port), headers, plan.service_day, until)
                for headers, port in zip(tokens, cycle(ports))
            ]
            answers = [answer for answers in pool.map(list, firms) for answer in answers]
        still_searching = searching.exists()
        accepted, routes = plan.routes.filter(acceptance=Acceptance.ACCEPTED).count(), plan.routes.count()

    errors = sum(answer.status != 200 for answer in answers)
    print(f"  {len(tokens)} firms, {len(answers) / options.seconds:.0f} requests a second, {errors} errors")
    print(f"  {accepted} of {routes} routes accepted; {len(bookings)} rides still being planned: {still_searching}")
    for kind in ("list", "route", "accept", "all"):
        seconds = [answer.seconds for answer in answers if kind in (answer.kind, "all")]
        median, most, worst = np.percentile(seconds, [50, 95, 100])
        print(f"  {kind:7}{len(seconds):6} requests: median {median:.2f} s, 95% {most:.2f} s, worst {worst:.2f} s")
    return still_searching and not errors and most <= TARGET_S


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--bookings", type=Path, help="4,000 made-up rides by default")
    parser.add_argument("--subcontractors", type=Path)
    parser.add_argument("--map", default="built-in")
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--servers", type=int, default=1, help="web processes to spread the firms over")
    on_each_database(parser, measure)
