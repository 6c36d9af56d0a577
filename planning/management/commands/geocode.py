from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from planning.management.base import EngineCommand
from routing.addresses.geocoder import open_geocoder
from routing.addresses.result import Status
from routing.addresses.table import geocode_file


class Command(EngineCommand):
    help = "Adds lat, lon and status to a table with the columns address, postcode and place."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a CSV, TSV or Excel file")
        parser.add_argument("--out", type=Path, help="the CSV file to write (default: NAME-geocoded.csv)")

    def handle(self, *args: Any, **options: Any) -> None:
        source = options["file"]
        target = options["out"] or Path(f"{source.stem}-geocoded.csv")
        geocoder = open_geocoder()
        with self.progress() as report:
            counts = geocode_file(source, target, geocoder, report)
        self.stdout.write(f"Wrote {target}: " + ", ".join(f"{counts[status]:,} {status}" for status in Status) + ".")
        if not (geocoder.index or geocoder.pdok):
            self.stdout.write("Positions are approximate until the address register is loaded with import_addresses.")
