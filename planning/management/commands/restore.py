from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.services.backup.restoring import restore_backup


class Command(DatabaseCommand):
    help = "Restores a backup of this or an earlier release, into SQLite or PostgreSQL. Stop Valys first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="give up what the database holds now")

    def handle(self, file: Path, replace: bool, **options: Any) -> None:
        with self.progress() as report:
            manifest = restore_backup(file, replace=replace, report=report)
        bring_up_to_date()
        self.stdout.write(f"Restored the backup of {manifest['made_at']}.")
