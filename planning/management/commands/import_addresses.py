from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from planning.management.base import EngineCommand
from routing.addresses.importing import import_addresses
from routing.files.notices import tell


class Command(EngineCommand):
    help = "Loads the national address register (BAG), in place of the addresses that were loaded before."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a CSV file of addresses: plain, gzipped or zipped")

    def handle(self, *args: Any, **options: Any) -> None:
        with self.progress() as report:
            imported = import_addresses(options["file"], report)
        tell(imported.notices)
        for problem in imported.problems:
            self.stderr.write(f"Skipped {problem}")
        skipped = f", and skipped {imported.skipped:,} bad rows" if imported.skipped else ""
        self.stdout.write(f"Loaded {imported.count:,} addresses{skipped}.")
