from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from planning.management.database import DatabaseCommand
from planning.models import Action, Booking
from planning.services.accounts.audit import record
from planning.services.backup.writing import write_backup


class Command(DatabaseCommand):
    help = "Writes the database, the maps, the address index and the secret key to one file, while work goes on."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", default=Path(), help="a file, or a folder to put it in")

    def handle(self, file: Path, **options: Any) -> None:
        if file.is_dir():
            file /= f"valys-backup-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        with self.progress() as report:
            manifest = write_backup(file, report)
        bookings = manifest["tables"][Booking._meta.db_table]["rows"]
        record(None, Action.BACKUP, file.name, bookings)
        self.stdout.write(f"Wrote {file}, with {bookings:,} bookings. It holds passengers' details: keep it safe.")
