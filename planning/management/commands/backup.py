from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone

from planning.management.database import DatabaseCommand, database_name
from planning.models import Booking
from planning.services.backup.writing import write_backup


class Command(DatabaseCommand):
    help = "Writes the database, the maps, the address index and the secret key to one file, while work goes on."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", default=Path(), help="a file, or a folder to put it in")

    def handle(self, file: Path, **options: Any) -> None:
        if file.is_dir():
            file /= f"valys-backup-{timezone.localtime():%Y%m%d-%H%M%S}.zip"
        self.stdout.write(f"Reading {database_name()}, and the files in {settings.HOME}.")
        with self.progress() as report:
            manifest = write_backup(file, report)
        bookings = manifest["tables"][Booking._meta.db_table]["rows"]
        self.stdout.write(f"Wrote {file}, with {bookings:,} bookings. It holds passengers' details: keep it safe.")
        if not bookings:
            self.stderr.write("That database has no bookings. If it should have, check VALYS_HOME and DATABASE_URL.")
