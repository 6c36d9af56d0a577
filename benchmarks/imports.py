"""Time and peak memory of importing the address register and a day of bookings, each in a process of its own."""

import argparse
import csv
import gzip
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

from benchmarks.typed_forms import sample_addresses
from routing.addresses.bag import BagAddress, read_bag
from routing.progress import silent

MANAGE = [sys.executable, str(Path(__file__).parent.parent / "manage.py")]
IMPORT_BOOKINGS = """
import time
from pathlib import Path
from planning.services.imports.bookings import import_bookings
start = time.perf_counter()
outcome = import_bookings(Path({path!r}).read_bytes(), "bookings", good_rows=True)
print(round(time.perf_counter() - start, 1), "s without starting Python:", end=" ")
print(len(outcome.new), "new,", outcome.unchanged, "unchanged,", outcome.unresolved, "unresolved")
"""


def measure(title: str, home: Path, *arguments: str) -> None:
    start = time.perf_counter()
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "VALYS_PDOK")}
    with subprocess.Popen([*MANAGE, *arguments], env=environment | {"VALYS_HOME": str(home)}) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{title} failed")
    seconds, processor_s = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    print(
        f"== {title}: {seconds:.1f} s ({processor_s:.1f} s of processor), peak {usage.ru_maxrss / 1024:.0f} MB",
        flush=True,
    )


def write_copies(bag: Path, times: int, target: Path) -> None:
    """Each copy has streets of its own, so that the index grows in streets as it does in houses."""
    with gzip.open(target, "wt", compresslevel=1, encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";")
        writer.writerow(BagAddress._fields)
        for row in read_bag(bag, silent):
            if isinstance(row, BagAddress):
                writer.writerows((f"{row.street} {copy}", *row[1:]) for copy in range(times))


def write_typed_day(bag: Path, rides: int, target: Path) -> None:
    """A Dutch workbook with no coordinates, in which every address is another and half lack their postcode."""
    addresses = sample_addresses(bag, 2 * rides, random.Random(0))
    ends = [
        (f"{a.street} {a.number}{a.letter} {a.addition}", a.postcode if number % 2 else "", a.town)
        for number, a in enumerate(addresses)
    ]
    with xlsxwriter.Workbook(target, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        parts = [f"{side} {part}" for side in ("Van", "Naar") for part in ("adres", "postcode", "plaats")]
        sheet.write_row(0, 0, ["Ritnummer", "Datum", "Ophaaltijd", *parts])
        for row, (origin, destination) in enumerate(zip(ends[::2], ends[1::2], strict=False), start=1):
            sheet.write_row(row, 0, [row, "13-03-2027", f"{7 + row % 15}.{row % 60:02}", *origin, *destination])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bag", type=Path, help="a file of the address register")
    parser.add_argument("--times", type=int, default=10, help="also import this many copies; 1 leaves that out")
    parser.add_argument("--rides", type=int, default=15_000, help="of the day with typed addresses; 0 leaves it out")
    parser.add_argument("--bookings", type=Path, help="a bookings file to import as well")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        measure("addresses", home, "import_addresses", str(options.bag))
        days = [options.bookings] if options.bookings else []
        if options.rides:
            days.append(home / "typed.xlsx")
            write_typed_day(options.bag, options.rides, days[-1])
        measure("an empty database", home, "migrate", "--verbosity=0")
        for day in days:
            for title in (day.name, f"{day.name} again"):
                measure(title, home, "shell", "--no-imports", "-c", IMPORT_BOOKINGS.format(path=str(day)))
        if options.times > 1:
            write_copies(options.bag, options.times, home / "copies.csv.gz")
            measure(f"addresses, {options.times} times", home, "import_addresses", str(home / "copies.csv.gz"))


if __name__ == "__main__":
    main()
