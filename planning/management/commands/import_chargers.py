from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.services.fleet.chargers import import_chargers
from routing.files.text import read_bytes


class Command(DatabaseCommand):
    help = "Loads the chargers for electric taxis into the dashboard, in place of those that it has."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a table, or a file of OCPI locations (.json or .json.gz)")

    def handle(self, **options: Any) -> None:
        data = read_bytes(options["file"])
        bring_up_to_date()
        done, notices = import_chargers(data, options["file"].name, None)
        self.stdout.write("\n".join([*map(str, notices), done]))
