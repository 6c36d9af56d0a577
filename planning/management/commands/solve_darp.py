import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from planning.management.base import EngineCommand
from routing.darp import read_instance, solve_instance
from routing.files.writing import write_text
from routing.search.settings import SearchSettings

DEFAULT_SECONDS = 60


class Command(EngineCommand):
    help = "Solves a dial-a-ride instance in Cordeau's format, for the least total distance."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--out", type=Path, required=True, metavar="OUT.json")
        length = parser.add_mutually_exclusive_group()
        length.add_argument("--seconds", type=float, help=f"of search (default: {DEFAULT_SECONDS})")
        length.add_argument("--moves", type=int, help="of search; the answer then follows from the seed alone")
        parser.add_argument("--threads", type=int, help="default: every core")
        parser.add_argument("--seed", type=int, default=0)

    def handle(self, *args: Any, **options: Any) -> None:
        seconds, moves = options["seconds"], options["moves"]
        seconds = DEFAULT_SECONDS if seconds is None and moves is None else seconds
        settings = SearchSettings(seconds, moves, options["threads"], options["seed"])
        instance = read_instance(options["file"])
        with self.progress() as report, self.stop_on_interrupt() as should_stop:
            solution = solve_instance(instance, settings, report, should_stop)
        write_text(options["out"], json.dumps(solution._asdict()) + "\n")
        if solution.unserved:
            requests = ", ".join(map(str, solution.unserved))
            raise CommandError(f"No place was found for request(s) {requests}. The rest is in {options['out']}")
        self.stdout.write(f"Distance {solution.distance:.2f} in {len(solution.routes)} routes, in {options['out']}")
