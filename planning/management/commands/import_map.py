from argparse import ArgumentParser
from pathlib import PurePosixPath
from typing import Any

from planning.management.base import EngineCommand
from planning.services.roads.maps import add_map, choose_default_map, default_map_name


class Command(EngineCommand):
    help = "Prepares a road map from OpenStreetMap. An earlier map of the same name is replaced."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", metavar="FILE_OR_URL", help=".osm.pbf, .osm, .osm.gz or .osm.bz2")
        parser.add_argument("--name", help="what --map will call it (default: the file's name up to the first dot)")
        parser.add_argument("--default", action="store_true", help="make it the dashboard's default map")

    def handle(self, *args: Any, source: str, name: str | None, **options: Any) -> None:
        name = PurePosixPath(source).name.partition(".")[0] if name is None else name
        with self.progress() as report:
            roads = add_map(source, name, report)
        if options["default"]:
            choose_default_map(name)
        connected_km, cut_off_km = roads.street_km()
        self.stdout.write(
            f"Imported {name}, version {roads.stamp.version}: {connected_km:,.0f} km of connected streets, "
            f"and {cut_off_km:,.0f} km that a taxi cannot reach or leave. "
            f"It has {len(roads.landmarks()):,} hospitals, care homes and stations by name. Use it with --map {name}."
        )
        self.stdout.write(f"The dashboard's default map is {default_map_name()}.")
