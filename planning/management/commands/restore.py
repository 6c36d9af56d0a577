from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from planning.management.database import DatabaseCommand, bring_up_to_date, database_name
from planning.services.backup.restoring import restore_backup


class Command(DatabaseCommand):
    help = "Restores a backup of this or an earlier release, into SQLite or PostgreSQL. Stop Valys first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="give up what the database holds now")
        parser.add_argument(
            "--unchanged",
            action="store_true",
            help="no work was done after the backup, as in a move: skip no numbers, and send nothing again",
        )

    def handle(self, file: Path, replace: bool, unchanged: bool, **options: Any) -> None:
        with self.progress() as report:
            manifest = restore_backup(file, replace=replace, unchanged=unchanged, report=report)
        bring_up_to_date()
        self.stdout.write(f"Restored the backup of {manifest['made_at']} into {database_name()}.")
        if not unchanged:
            self.stdout.write("Once Valys is started, it sends the open days to the subcontractors again.")
        for note in manifest["notes"]:
            self.stdout.write(note)
