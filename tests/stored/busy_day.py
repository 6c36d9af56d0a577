"""Lives through a made-up day by the API alone, and stores it with every answer: python tests/stored/busy_day.py FOLDER

Run it from a release's checkout, into a new folder beside this file. Never change a released folder.
"""

import datetime as dt
import gzip
import json
import os
import subprocess
import sys
import threading
import time
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import timezone

DAY = dt.date.today() + dt.timedelta(days=2)
SIDE = 6  # of a grid of streets, about 5 km apart
FIRMS = {"S01": (0, 0), "S02": (5, 5)}
USERS = ["administrator", "manager", *FIRMS]


def corner(row, column):
    return round(52 + row / 20, 5), round(5 + column / 14, 5)


def grid_map():
    corners = [(row, column) for row in range(SIDE) for column in range(SIDE)]
    nodes = ['<node id="{}" lat="{}" lon="{}"/>'.format(n + 1, *corner(*at)) for n, at in enumerate(corners)]
    streets = [range(n * SIDE, (n + 1) * SIDE) for n in range(SIDE)] + [range(n, SIDE**2, SIDE) for n in range(SIDE)]
    ways = [
        f'<way id="{number + 1}">'
        + "".join(f'<nd ref="{n + 1}"/>' for n in street)
        + '<tag k="highway" v="primary"/></way>'
        for number, street in enumerate(streets)
    ]
    return f'<osm version="0.6">{"".join(nodes + ways)}</osm>'


@cache
def client_of(name):
    from planning.models import Subcontractor, User

    firm = Subcontractor.objects.filter(code=name).first()
    user, _ = User.objects.get_or_create(username=name, role="subcontractor" if firm else name, subcontractor=firm)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    return client


def call(path, body=None, method="post", user="administrator"):
    client = client_of(user)
    answer = getattr(client, method)(f"/api/{path}", body or {}, content_type="application/json")
    assert answer.status_code < 300, (path, answer.text)
    return answer.json()


def get(path):
    return call(path, method="get")


def wait_until(condition):
    while not condition():
        time.sleep(0.5)


def book(number):
    pair, ends = number // 2, {}  # the two of a pair can share a taxi
    for side, at in (("from", (pair % SIDE, pair % 2 * 5)), ("to", ((pair + 3) % SIDE, 2 + number % 2))):
        lat, lon = corner(*at)
        ends |= {
            f"{side}_lat": lat,
            f"{side}_lon": lon,
            f"{side}_address": f"Proefweg {number}",
            f"{side}_place": "Proef",
        }
    details = {"passenger": f"Passenger {number}", "aid": "wheelchair" if number % 5 == 0 else "none"}
    when = {"date": str(DAY), "time": f"{8 + number // 2 * 2}:{number % 2 * 10:02}", "arrive_by": number == 7}
    return call("bookings/", {"reference": f"B{number}", **when, **ends, **details})["id"]


def edit(plan, **change):
    revision = get(f"plans/{plan}/")["revision"]
    call(f"plans/{plan}/edit/", {"revision": revision, "reason": "Asked", **change})
    return newest_plan()


def newest_plan():
    return max(plan["id"] for plan in get("plans/")["results"])


def publish(plan):
    call(f"plans/{plan}/publish/")
    wait_until(lambda: all(delivery["log"] for delivery in get("deliveries/")["results"]))
    return plan


def live_through_the_day(receiver):
    """Three versions and a draft, with answers, a cancellation, a late booking, and a delivery that fails."""
    for (code, at), format in zip(FIRMS.items(), ("suti", "json"), strict=True):
        call("subcontractors/", {"code": code, "name": f"Proeftaxi {code}", "share": 1, "active": True})
        lat, lon = corner(*at)
        call("bases/", {"code": f"{code}-1", "subcontractor": code, "lat": lat, "lon": lon, "vehicles": ["car", "van"]})
        call("webhooks/", {"subcontractor": code, "url": f"http://127.0.0.1:{receiver.server_port}/", "format": format})
    call("rule-sets/", {"name": "Pooled", "is_default": True, "settings": {"min_hourly_paid_km": 0}})
    call("pricing-rules/", {"valid_from": "2020-01-01", "base_fee_per_km": 1.6})
    call("days-out/", {"subcontractor": "S02", "date": str(DAY + dt.timedelta(days=1))})
    bookings = [book(number) for number in range(12)]
    call("runs/", {"date": str(DAY), "search_s": 1})
    wait_until(lambda: get("plans/")["results"] and all(run["state"] == "done" for run in get("runs/")["results"]))
    plan = publish(newest_plan())
    call(f"plans/{plan}/accept/", user="S01")

    call(f"bookings/{bookings[3]}/cancel/")
    plan = publish(newest_plan())
    receiver.status = 500
    own = get("routes/?subcontractor=S01")["results"]
    plan = publish(edit(plan, action="give", route=own[-1]["code"], firm="S02"))
    first = {code: get(f"routes/?subcontractor={code}")["results"][0]["id"] for code in FIRMS}
    call(f"routes/{first['S01']}/", {"driver": "Driver 7"}, "patch", "S01")
    call(f"routes/{first['S02']}/reject/", {"reason": "No van free"}, user="S02")
    book(12)
    edit(plan, action="place")


def addresses():
    period = f"?first={DAY}&last={DAY}"
    yield from ("me/", "cutoff/", "speeds/", "shares/horizon/", f"shares/?date={DAY}", f"days/{period}")
    yield from (f"reports/{name}/{period}" for name in ("days", "standings", "summary"))
    yield from ("closures/", "days-out/", "deliveries/", "history/", "webhooks/", "routes/export/?type=json")
    yield from (f"changes/?date={DAY}&since={since}" for since in range(4))
    for name in ("bases", "bookings", "plans", "pricing-rules", "rule-sets", "runs", "subcontractors"):
        yield f"{name}/"
        yield from (f"{name}/{row['id']}/" for row in get(f"{name}/")["results"])
    yield from (f"subcontractors/{firm['id']}/statement/{period}" for firm in get("subcontractors/")["results"])
    yield "routes/"
    for plan in (row["id"] for row in get("plans/")["results"]):
        views = ["attention/", "figures/", "file/", "late-routes/", "overview/", "standings/", "search/?q=B1"]
        views += [f"compare/?other={newest_plan()}"]
        views += [f"findings/?concern={concern}" for concern in ("unplanned", "rejected", "new", "changed")]
        yield from (f"plans/{plan}/{view}" for view in views)
        yield f"routes/?plan={plan}"
        for route in get(f"routes/?plan={plan}")["results"]:
            yield from (f"routes/{route['id']}/", f"routes/{route['id']}/shape/")


def answers_to(questions):
    """Each question is a user and an address."""
    logged_in = cache(client_of)
    for user, address in questions:
        answer = logged_in(user).get(f"/api/{address}")
        yield [user, address, answer.status_code, answer.json()]


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(self.server.status)
        self.end_headers()


def main(folder):
    with TemporaryDirectory() as name, HTTPServer(("127.0.0.1", 0), Receiver) as receiver:
        home, receiver.status = Path(name), 200
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        os.environ.update(VALYS_HOME=name, VALYS_SECRET_KEY="made up", DATABASE_URL="", REDIS_URL="")
        os.environ.update(DJANGO_SETTINGS_MODULE="valys.settings", VALYS_API_RATE="1000000")
        sys.path.insert(0, str(Path.cwd()))
        django.setup()
        call_command("migrate", verbosity=0)
        (home / "grid.osm").write_text(grid_map())
        call_command("import_map", home / "grid.osm", name="grid")
        with subprocess.Popen([sys.executable, "manage.py", "worker"]) as worker:
            try:
                live_through_the_day(receiver)
            finally:
                worker.terminate()
        asked = answers_to([(user, address) for address in list(addresses()) for user in USERS])
        record = {"at": timezone.now().isoformat(), "answers": [row for row in asked if row[2] == 200]}
        (home / "answers.json").write_text(json.dumps(record))
        call_command("backup", home / "backup.zip")
        connection.cursor().execute("VACUUM")
        connection.close()
        for stored in ("valys.sqlite3", "maps/grid.map", "backup.zip", "answers.json"):
            (folder / stored).parent.mkdir(parents=True, exist_ok=True)
            (folder / f"{stored}.gz").write_bytes(gzip.compress((home / stored).read_bytes(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
