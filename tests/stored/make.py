"""Stores what this release stores, for later releases to open: python -m tests.stored.make FOLDER

Run it when a release changes a stored format, into a new folder beside this file. Never change a released folder.
"""

import gzip
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command
from django.db import connection


def fill(home):
    from planning.models import Webhook
    from planning.services.accounts.users import save_user
    from planning.services.plans.answers import accept
    from planning.services.plans.loading import load_plan
    from planning.services.plans.storage import copy_as_draft
    from routing.files.plans import write_plan
    from routing.roads.store import import_map
    from tests.addresses import load_addresses
    from tests.factories import make_plan, make_user
    from tests.one_street import ONE_STREET

    (home / "street.osm").write_bytes(ONE_STREET)
    Webhook.objects.create(subcontractor=make_user("S01").subcontractor, url="http://127.0.0.1/never-called")
    plan = make_plan(routes=2, map=import_map(str(home / "street.osm"), "street").stamp)
    accept(plan.routes.get(code="R0001"), make_user("S01"))
    save_user(make_user("planner"), None)
    copy_as_draft(plan)
    load_addresses(home)
    write_plan(load_plan(plan), home / "plan.json")


def main(folder):
    with TemporaryDirectory() as name:
        home = Path(name)
        os.environ.update(VALYS_HOME=name, VALYS_SECRET_KEY="made up", DATABASE_URL="", REDIS_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "valys.settings"
        django.setup()
        call_command("migrate", verbosity=0)
        fill(home)
        call_command("backup", home / "backup.zip")
        connection.cursor().execute("VACUUM")
        connection.close()
        for stored in ("valys.sqlite3", "maps/street.map", "addresses/index.sqlite3", "plan.json", "backup.zip"):
            (folder / stored).parent.mkdir(parents=True, exist_ok=True)
            (folder / f"{stored}.gz").write_bytes(gzip.compress((home / stored).read_bytes(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
