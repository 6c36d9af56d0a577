"""How often, and how fast, typed addresses get the right status and position."""

import argparse
import csv
import random
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from benchmarks.typed_forms import Typed, sample_addresses, typed_forms
from routing.addresses.geocoder import Geocoder
from routing.addresses.importing import import_addresses
from routing.addresses.index import AddressIndex
from routing.addresses.result import Result, Status
from routing.model.bounds import metres_between
from routing.model.place import Point

NEAR_ENOUGH_M = 25
VERDICTS = ("right", "left to a person", "wrong in silence")


def verdict(typed: Typed, result: Result) -> str:
    if result.match:
        is_right = typed.point and metres_between(typed.point, result.match.point) <= NEAR_ENOUGH_M
        return "right" if is_right and result.status == Status.FOUND else "wrong in silence"
    return "right" if typed.status in (result.status, "unresolved") else "left to a person"


def read_labelled(path: Path) -> list[Typed]:
    with path.open(encoding="utf-8", newline="") as file:
        return [
            Typed(
                row["form"],
                (row["address"], row["postcode"], row["place"]),
                row["expected_status"],
                Point(float(row["expected_lat"]), float(row["expected_lon"])) if row["expected_lat"] else None,
            )
            for row in csv.DictReader(file)
        ]


def score(title: str, addresses: list[Typed], index: Path, *, show_misses: bool) -> None:
    start = time.perf_counter()
    geocoder = Geocoder(AddressIndex(index))
    results = [geocoder.geocode(*typed.cells) for typed in addresses]
    print(f"\n{title}: {len(addresses):,} addresses in {time.perf_counter() - start:.1f} s, opening the index included")
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for typed, result in zip(addresses, results, strict=True):
        counts[typed.form][judged := verdict(typed, result)] += 1
        if judged == "wrong in silence" or (show_misses and judged != "right"):
            print(f"  {judged}: {typed.cells} {result.reason} {[c.label for c in result.candidates[:2]]}")
    print(f"{'':34}" + "".join(f"{name:>18}" for name in VERDICTS))
    for form, count in [*sorted(counts.items()), ("all", sum(counts.values(), Counter()))]:
        print(
            f"{form:34}" + "".join(f"{count[name]:18}" for name in VERDICTS), f"{count['right'] / count.total():8.1%}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bag", type=Path, help="a file of the address register")
    parser.add_argument("--index", type=Path, help="its index, if it has been imported already")
    parser.add_argument("--labelled", type=Path, help="typed addresses with their expected status and position")
    parser.add_argument("--count", type=int, default=30_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--misses", action="store_true", help="also list what was left to a person")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        index = options.index or Path(folder) / "index.sqlite3"
        if not options.index:
            import_addresses(options.bag, index=index)
        rng, towns = random.Random(options.seed), Geocoder(AddressIndex(index)).towns
        sample = sample_addresses(options.bag, options.count, rng)
        generated = list(typed_forms(sample, lambda name: len(towns.called(name)) > 1, rng))
        score("Generated", generated, index, show_misses=options.misses)
        if options.labelled:
            score(options.labelled.name, read_labelled(options.labelled), index, show_misses=options.misses)


if __name__ == "__main__":
    main()
