"""Installs the last commit from a wheel and from a git URL, each in a clean environment, and tries it."""

import datetime as dt
import json
import os
import re
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

import requests

from benchmarks.servers import free_port, scratch_folder, wait_for
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import write_bookings
from routing.files.fleet import write_fleet

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = "made-up password"
RIDES = 40

failures: list[str] = []


def require(holds: object, what: str) -> None:
    print(f"  {'ok    ' if holds else 'FAILED'} {what}", flush=True)
    if not holds:
        failures.append(what)


def install(source: str, folder: Path) -> Path:
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    pip = [str(folder / "venv/bin/pip"), "--quiet", "--disable-pip-version-check"]
    if source == "wheel":
        subprocess.run(["git", "clone", "--quiet", ROOT, folder / "source"], check=True)
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, folder / "source"], check=True)
        subprocess.run(["rm", "-rf", folder / "source"], check=True)
    package = next(folder.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run([*pip, "install", "--no-compile", package], check=True)
    return folder / "venv/bin/valys"


def check(source: str, folder: Path) -> None:
    environment = {"PATH": os.defpath, "HOME": str(folder), "VALYS_ADMIN_PASSWORD": PASSWORD}
    program = install(source, folder)

    def valys(words: str, **more: str) -> bool:
        done = subprocess.run([program, *words.split()], cwd=folder, env=environment | more, capture_output=True)
        sys.stderr.buffer.write(done.stderr if done.returncode else b"")
        return done.returncode == 0

    write_bookings(made_up_day(dt.date(2030, 3, 9), RIDES, seed=0), folder / "day.csv")
    write_fleet(made_up_fleet(), folder / "firms.csv")
    require(valys("plan day.csv --subcontractors firms.csv --seconds 1 --out plan.json"), "plan, on the built-in map")
    plan = json.loads((folder / "plan.json").read_text())
    require(plan["routes"] and len(plan["rides"]) + len(plan["unplanned"]) == RIDES, "the plan has every booking")
    require(valys("create_admin admin"), "create_admin")
    require(valys("check --deploy --fail-level WARNING", VALYS_URL="https://valys.example.org"), "check --deploy")

    port = free_port()
    with subprocess.Popen([program, "serve", "--port", str(port)], cwd=folder, env=environment) as server:
        try:
            check_dashboard(f"http://127.0.0.1:{port}")
        finally:
            server.terminate()
    require(valys("backup copy.zip") and valys("restore copy.zip", VALYS_HOME="restored"), "backup and restore")


def check_dashboard(site: str) -> None:
    browser = requests.Session()
    browser.trust_env = False
    require(
        wait_for(lambda: browser.get(f"{site}/healthz").json()["status"] == "ok", "/healthz"), "serve, and a worker"
    )

    def log_in(name: str) -> requests.Response:
        browser.get(f"{site}/accounts/login/")
        form = {"username": name, "password": PASSWORD, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        return browser.post(f"{site}/accounts/login/?next=/administration/", form | {"next": "/administration/"})

    page = log_in("admin")
    require(page.ok and page.url.endswith("/administration/"), "the administrator logs in")
    require(len(re.findall(r"/administration/users/\d+/", page.text)) == 1, "there is no demo login")
    files = re.findall(r'(?:src|href)="(/static/[^"]+)"', page.text)
    require(files and all(browser.get(site + file).ok for file in files), f"{len(files)} static files")
    require(all(browser.get(site + path).ok for path in ("/maps/folium.js", "/api/schema/")), "the map and the API")
    dutch = browser.get(f"{site}/administration/", headers={"Accept-Language": "nl"}).text
    require("Add a user" in page.text and "Add a user" not in dutch, "our own texts are in Dutch")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--source", choices=("wheel", "git"), help="both by default")
    chosen = parser.parse_args().source
    for source in [chosen] if chosen else ["wheel", "git"]:
        print(f"From {source}", flush=True)
        with scratch_folder() as scratch:
            check(source, scratch)
    sys.exit(bool(failures))
