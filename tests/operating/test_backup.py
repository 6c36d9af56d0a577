import io
import json
import threading
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from planning.models import AuditEntry, Booking, Checkpoint, Run, Subcontractor, Webhook, Worker
from planning.services.accounts.users import make_token
from planning.services.backup.writing import write_backup
from tests.factories import AWKWARD, DAY, make_booking, make_fleet, make_plan, make_user

pytestmark = pytest.mark.django_db(transaction=True)


def command(*words):
    call_command(*map(str, words), stdout=io.StringIO())


def every_row():
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}


@pytest.fixture
def home(settings, tmp_path):
    settings.HOME = tmp_path / "home"
    (settings.HOME / "maps").mkdir(parents=True)
    (settings.HOME / "maps" / "own.map").write_bytes(bytes(range(256)))
    return settings.HOME


@pytest.fixture
def backup(home, tmp_path):
    make_fleet()
    Webhook.objects.create(subcontractor=Subcontractor.objects.first(), url="http://127.0.0.1/never-called")
    make_plan(passenger=AWKWARD, notes="Fryslân \N{WHEELCHAIR SYMBOL}\nsecond line")
    make_token(make_user("S01"), 1, None)
    run = Run.objects.create(service_day=DAY, settings={"a": [1.5, None]}, search_s=1)
    Checkpoint.objects.create(run=run, plan=bytes(range(256)), done=1 / 3)
    write_backup(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_a_restored_backup_equals_its_original(backup, home):
    original = every_row()
    Booking.objects.update(passenger="changed")
    make_plan()
    (home / "maps" / "own.map").unlink()
    with pytest.raises(CommandError, match="not empty"):
        command("restore", backup)

    command("restore", backup, "--replace")
    assert every_row() == original
    assert original["planning.Delivery"] and original["planning.HistoryEntry"]
    assert (home / "maps" / "own.map").read_bytes() == bytes(range(256))
    assert make_booking("NEW").pk > max(row["id"] for row in original["planning.Booking"])
    assert backup.stat().st_mode & 0o077 == 0


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(home, tmp_path):
    make_booking("BEFORE")

    def book():
        make_booking(f"DURING{Booking.objects.count()}")
        connection.close()

    def meanwhile(progress):
        (writer := threading.Thread(target=book)).start()
        writer.join()

    assert write_backup(tmp_path / "backup.zip", meanwhile)["tables"]["planning_booking"]["rows"] == 1
    assert Booking.objects.count() > 10


def rewritten(backup, member, change):
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    members["files/../outside"] = b"x"
    with ZipFile(backup, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def with_manifest(**changes):
    return lambda backup: rewritten(backup, "manifest.json", lambda data: json.dumps(json.loads(data) | changes))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda backup: backup.write_bytes(backup.read_bytes()[:-200]), "damaged"),
        (lambda backup: rewritten(backup, "tables/planning_stop.jsonl", lambda data: data.split(b"\n")[0]), "damaged"),
        (with_manifest(files=["../outside"]), "damaged"),
        (with_manifest(format=2), "later release"),
        (with_manifest(migrations=[["planning", "9999_future"]]), "later release"),
        (lambda backup: Worker.objects.create(name="busy", seen_at=timezone.now()), "Stop Valys first"),
    ],
)
def test_a_refused_restore_changes_nothing(backup, spoil, cause):
    make_booking("LATER")
    spoil(backup)
    before = every_row()
    with pytest.raises(CommandError, match=cause):
        command("restore", backup, "--replace")
    assert every_row() == before


def test_a_backup_is_on_record(home, tmp_path):
    make_booking()
    command("backup", tmp_path)
    [file] = tmp_path.glob("*.zip")
    assert list(AuditEntry.objects.values_list("action", "subject", "bookings")) == [("backup", file.name, 1)]
