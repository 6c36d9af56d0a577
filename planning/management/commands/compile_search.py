import os
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from planning.management.base import EngineCommand
from planning.services.runs.children import when_parent_ends
from routing.compiling import compile_search


class Command(EngineCommand):
    help = "Compiles the search, so that the first plan after installing or upgrading need not wait for that."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--child", action="store_true", help=SUPPRESS)

    def handle(self, child: bool, **options: Any) -> None:
        if child:
            when_parent_ends(lambda: os._exit(0))
        compile_search()
