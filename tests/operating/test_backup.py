import io
import json
import os
import threading
from zipfile import ZipFile

import psycopg
import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from planning.models import AuditEntry, Booking, Checkpoint, Run, Subcontractor, Webhook, Worker
from planning.services.accounts.users import make_token
from planning.services.backup.in_use import running
from planning.services.backup.writing import write_backup
from tests.factories import AWKWARD, DAY, make_booking, make_fleet, make_plan, make_user

pytestmark = pytest.mark.django_db(transaction=True)


def command(*words):
    call_command(*map(str, words), stdout=(output := io.StringIO()))
    return output.getvalue()


def every_row():
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label: list(model._base_manager.order_by("pk").values()) for model in models}


def but_the_record(rows):
    return {label: table for label, table in rows.items() if label != "planning.AuditEntry"}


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
    make_plan(DAY.replace(day=20))
    (home / "maps" / "own.map").unlink()
    with pytest.raises(CommandError, match="not empty"):
        command("restore", backup)

    AuditEntry.objects.all().delete()  # as in a database that the backup was not made from
    command("restore", backup, "--replace", "--unchanged")
    assert but_the_record(every_row()) == but_the_record(original)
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
    entry = AuditEntry.objects.get()
    assert (entry.action, entry.subject.startswith(file.name), entry.bookings) == ("backup", True, 1)


def test_a_backup_says_which_database_it_read_and_warns_of_an_empty_one(home, tmp_path, capsys):
    assert str(connection.settings_dict["NAME"]) in command("backup", tmp_path)
    assert "That database has no bookings" in capsys.readouterr().err


def test_a_restore_refuses_a_database_that_a_server_is_using(backup):
    with running(), pytest.raises(CommandError, match="Stop Valys first"):
        command("restore", backup, "--replace")


@pytest.mark.skipif(connection.vendor != "postgresql", reason="only PostgreSQL has users on other machines")
def test_a_restore_refuses_a_database_that_another_machine_is_connected_to(backup):
    with psycopg.connect(os.environ["DATABASE_URL"]), pytest.raises(CommandError, match="Stop Valys first"):
        command("restore", backup, "--replace")
