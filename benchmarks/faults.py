"""The faults that benchmarks.drills causes. Each returns what it saw, and fails an assertion if harm was done."""

import datetime as dt
import os
import signal
import subprocess
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from typing import Any

import psutil
from django.db import Error, connection

from benchmarks.installation import Installation, family
from benchmarks.servers import wait_for
from benchmarks.stored_days import publish_day, store_bookings, token_header
from planning.models import (
    Acceptance,
    Booking,
    Checkpoint,
    Delivery,
    DeliveryState,
    Plan,
    Route,
    Run,
    RunKind,
    RunState,
    Stop,
    Subcontractor,
    Webhook,
)
from planning.services.fleet.storage import store_fleet
from planning.services.plans.loading import load_plan
from planning.services.runs.starting import start_run
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.review.checker import check_plan

RIDES, SEARCH_S, PATIENCE_S = 150, 10, 240


class FirmsSoftware(BaseHTTPRequestHandler):
    """Takes every webhook."""

    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response_only(204)
        self.end_headers()


class Stage:
    """A published day with accepted routes, which no fault may harm, and a new day for each run."""

    def __init__(self, site: Installation) -> None:
        self.site, self.fleet, self.days = site, made_up_fleet(), count(1)
        self.bookings = made_up_day(dt.date(2030, 1, 7), RIDES, seed=0)
        store_fleet(self.fleet)
        self.published = publish_day(self.bookings, self.fleet, seconds=0.5)
        self.published.routes.update(acceptance=Acceptance.ACCEPTED)
        receiver = ThreadingHTTPServer(("127.0.0.1", 0), FirmsSoftware)
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        for firm in Subcontractor.objects.all():
            Webhook.objects.create(subcontractor=firm, url=f"http://127.0.0.1:{receiver.server_port}/")
        self.token, self.before = token_header("planner"), self._published_rows()

    def new_run(self, search_s: int = SEARCH_S) -> Run:
        return start_run(
            store_bookings(self.bookings, next(self.days)), search_s=search_s, publish=True, map_name="built-in"
        )

    def run_with_checkpoint(self) -> Run:
        run = self.new_run()
        until(Checkpoint.objects.filter(run=run).exists, "a checkpoint")
        return run

    def engine_of(self, run: Run) -> psutil.Process:
        ours = (member for process in self.site.processes if process.poll() is None for member in family(process))
        return next(member for member in ours if member.cmdline()[-3:-1] == ["execute_run", str(run.pk)])

    def serves_routes(self) -> bool:
        return self.site.ask(f"/api/routes/{self.before[0][0]['id']}/", self.token)[0] == 200

    def outcome(self, run: Run, *, resumed: bool | None = None) -> str:
        """The run ends with one whole, valid plan, each attempt had one worker, and nothing else has changed."""
        until(lambda: Run.objects.get(pk=run.pk).is_finished, "the end of the run")
        Run.objects.filter(kind=RunKind.BASELINES).unfinished().update(state=RunState.CANCELLED)  # to save time
        run.refresh_from_db()
        assert run.state == RunState.DONE, run.error
        assert list(Plan.objects.filter(service_day=run.service_day)) == [run.plan], "not exactly one plan"
        bookings = Booking.objects.filter(service_day=run.service_day).to_engine()
        assert len(bookings) == RIDES and not check_plan(load_plan(run.plan), bookings, self.fleet), "a broken plan"
        assert self._published_rows() == self.before, "the published day has changed"
        told = Delivery.objects.filter(plan=run.plan).values_list("subcontractor", flat=True)
        assert sorted(told) == sorted({route.subcontractor_id for route in run.plan.routes.all()}), "not told once"
        logged = [entry for entry in self.site.logged() if entry.get("run") == run.pk]
        claims = [entry["attempt"] for entry in logged if entry["message"] == "Run claimed"]
        assert claims == list(range(1, run.attempt + 1)), f"claimed as attempts {claims}"
        resumptions = [entry["done"] for entry in logged if entry["message"] == "Run resumed"]
        assert resumed in (None, bool(resumptions)), f"resumed {len(resumptions)} times"
        return f"done in attempt {run.attempt}" + (f", resumed at {resumptions[-1]:.0%}" if resumptions else "")

    def _published_rows(self) -> list[list[dict[str, Any]]]:
        day = self.published.service_day
        routes = Route.objects.published().filter(plan__service_day=day)
        tables = routes, Stop.objects.filter(route__in=routes), Booking.objects.filter(service_day=day)
        return [list(rows.order_by("pk").values()) for rows in tables]


def until(condition: Any, what: str) -> None:
    def ask() -> Any:
        try:
            return condition()
        except Error:
            connection.close()

    wait_for(ask, what, PATIENCE_S)


def kill_engine(stage: Stage) -> str:
    stage.site.serve()
    stage.engine_of(run := stage.run_with_checkpoint()).kill()
    return stage.outcome(run, resumed=True)


def kill_worker(stage: Stage) -> str:
    stage.site.serve()
    stage.engine_of(run := stage.run_with_checkpoint()).parent().kill()
    return stage.outcome(run, resumed=True)


def lose_machine(stage: Stage) -> str:
    """The worker and its engine go at once, so that neither can give the run back. Another worker takes over."""
    lost = stage.site.start("worker")
    run = stage.run_with_checkpoint()
    for action in ("suspend", "kill"):
        for member in family(lost)[::-1]:
            getattr(member, action)()
    stage.site.start("worker")
    return stage.outcome(run, resumed=True)


def kill_web_server(stage: Stage) -> str:
    server = stage.site.serve()
    run = stage.run_with_checkpoint()
    end_without_survivors(server, signal.SIGKILL)
    stage.site.serve()
    return stage.outcome(run, resumed=True)


def stop_serving(stage: Stage) -> str:
    run = stage.new_run(search_s=3000)
    for attempt, ending in enumerate((signal.SIGINT, signal.SIGTERM, signal.SIGHUP), start=1):
        server = stage.site.serve()
        until(Run.objects.filter(pk=run.pk, attempt=attempt, stage="search").exists, "the search")
        end_without_survivors(server, ending)
    Run.objects.filter(pk=run.pk).update(stop_requested=True)
    stage.site.serve()
    return f"no process left after Ctrl-C, TERM or HUP; {stage.outcome(run)}"


def end_without_survivors(server: subprocess.Popen, ending: int) -> None:
    def is_gone(member: psutil.Process) -> bool:
        with suppress(psutil.NoSuchProcess):
            return member.status() == psutil.STATUS_ZOMBIE
        return True

    members = family(server)
    assert len(members) >= 3, "a server, a worker and an engine should be running"
    server.send_signal(ending)
    wait_for(lambda: all(map(is_gone, members)), "every process to end", 15)


def restart_database(stage: Stage) -> str:
    """PostgreSQL crashes, and is away when the engine wants to save. SQLite has no server, and is locked instead."""
    site = stage.site
    site.serve()
    run = stage.run_with_checkpoint()
    if site.postgres:
        site.postgres.stop()
        assert site.ask("/healthz")[0] == 503
        time.sleep(SEARCH_S)
        site.postgres.start()
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN IMMEDIATE")
            time.sleep(35)  # longer than a writer waits
            cursor.execute("ROLLBACK")
    until(stage.serves_routes, "the web server to connect again")
    return stage.outcome(run)


def restart_redis(stage: Stage) -> str:
    site = stage.site
    if site.redis is None:
        return "not used with SQLite"
    site.serve()
    running = stage.run_with_checkpoint()
    site.redis.stop()
    try:
        queued = stage.new_run(search_s=1)
        assert stage.serves_routes() and b'"queue": "failing"' in site.ask("/healthz")[1]
        outcomes = [stage.outcome(run, resumed=False) for run in (running, queued)]
    finally:
        site.redis.start()
    until(lambda: not Delivery.objects.exclude(state=DeliveryState.DELIVERED).exists(), "the webhooks to be sent")
    return f"while it was down, the running and a new run: {'; '.join(outcomes)}; webhooks sent afterwards"


def fill_disk(stage: Stage) -> str:
    site = stage.site
    if not os.path.ismount(site.folder):
        raise AssertionError("needs root, to mount a small disk of its own")
    site.serve()
    run = stage.run_with_checkpoint()
    seen, filler = len(site.logged()), site.folder / "filler"
    if site.postgres is None:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # or the plan would fit in the log's old pages
    try:
        with suppress(OSError), filler.open("wb", buffering=0) as file:
            while True:
                file.write(bytes(4096))
        refused = "Waiting for the database"
        until(lambda: any(entry["message"].startswith(refused) for entry in site.logged()[seen:]), "saving to fail")
        served = stage.serves_routes()
    finally:
        filler.unlink()
    if site.postgres and site.postgres.process.poll() is not None:  # as its service manager would
        site.postgres.start()
    return f"saving waited for space, routes were {'' if served else 'not '}served meanwhile; {stage.outcome(run)}"


def race_workers(stage: Stage) -> str:
    for _ in range(3):
        stage.site.start("worker")
    runs = [stage.new_run(search_s=1) for _ in range(5)]
    outcomes = {stage.outcome(run) for run in runs}
    assert outcomes == {"done in attempt 1"}, outcomes
    workers = {entry["process"] for entry in stage.site.logged() if entry.get("run") in {run.pk for run in runs}}
    return f"{len(runs)} runs, each claimed once, by {len(workers)} workers"


FAULTS = [
    *(kill_engine, kill_worker, lose_machine, kill_web_server, stop_serving),
    *(restart_database, restart_redis, fill_disk, race_workers),
]
