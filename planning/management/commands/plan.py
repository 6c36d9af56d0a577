import datetime as dt
from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from planning.management.base import EngineCommand
from planning.management.plan_summary import changes, summary
from planning.management.road_options import add_road_options, open_roads
from routing.addresses.locate import locate_address, locate_bookings
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Roads
from routing.editing.keeping import keep_plan
from routing.effort import Effort
from routing.errors import InputError, Message, Problem
from routing.files.bookings import read_day
from routing.files.chargers import read_chargers
from routing.files.fleet import read_fleet
from routing.files.moments import clock_change_cause, parse_date
from routing.files.notices import tell
from routing.files.plans import read_plan, write_plan
from routing.files.rules import read_rules
from routing.files.traffic import read_traffic
from routing.files.values import BadValue
from routing.model.booking import SERVICE_DAY_STARTS
from routing.model.bounds import NETHERLANDS, Bounds
from routing.model.plan import Mode, Plan
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.pipeline import plan_day
from routing.roads.road_map import RoadMap
from routing.search.settings import SearchSettings

STARVED = "The search got only {part:.0%} of its usual work done, as the machine was busy. Plan again for fewer hours."


class Command(EngineCommand):
    help = "Plans one day from files. Ctrl-C ends the search and writes the best plan so far."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("bookings", type=Path)
        parser.add_argument("--subcontractors", type=Path, required=True, metavar="FILE")
        parser.add_argument("--out", type=Path, required=True, metavar="PLAN.json")
        parser.add_argument("--date", help="the service day to plan, from a file that holds several")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="HEADER=NAME",
            help="what a column of the bookings holds, such as Klok=pickup_time; with no name it is not read",
        )
        parser.add_argument("--rules", type=Path, metavar="FILE", help="a TOML file (default: the standard rules)")
        parser.add_argument("--traffic", metavar="FILE", help='factors by the hour, or "standard"')
        parser.add_argument("--on-time-target", type=float, metavar="PART", help="such as 0.98; 0 plans no margins")
        parser.add_argument(
            "--chargers", type=Path, metavar="FILE", help="for electric taxis: a table, or an OCPI file"
        )
        add_road_options(parser)
        parser.add_argument("--matrix", type=Path, metavar="FILE", help="travel times and lengths, instead of a map")
        length = parser.add_mutually_exclusive_group()
        length.add_argument("--seconds", type=float, help="of search (default: 60 per 1,000 rides, at most 900)")
        length.add_argument("--moves", type=int, help="of search; the plan then follows from the seed alone")
        parser.add_argument("--threads", type=int, help="default: every core")
        parser.add_argument("--seed", type=int, default=0)
        parser.add_argument("--mode", choices=[mode.value for mode in Mode], default=Mode.OPTIMISED)
        kept = parser.add_argument_group("changing an earlier plan")
        kept.add_argument(
            "--keep",
            type=Path,
            metavar="EARLIER_PLAN.json",
            help="place new bookings, drop missing ones and change nothing else; its rules and map are the defaults",
        )
        kept.add_argument("--now", metavar="TIME", help="14:30 or 2027-03-09T14:30; earlier stops are fixed")
        kept.add_argument("--pin", action="append", default=[], metavar="ROUTE", help="add no ride to this route")

    def handle(self, *args: Any, **options: Any) -> None:
        settings = SearchSettings(options["seconds"], options["moves"], options["threads"], options["seed"])
        out: Path = options["out"]
        if out.is_dir() or not out.resolve().parent.is_dir():  # better said now than after the search
            raise InputError(Problem("is not a file in a folder that exists", str(out)))
        earlier = read_plan(options["keep"]) if options["keep"] else None
        if earlier is None and (options["now"] or options["pin"]):
            raise InputError(Message("--now and --pin change an earlier plan: name it with --keep."))
        rules = rules_from(options, earlier)
        roads = roads_from(options, earlier, self.stdout.write)
        bounds = roads.bounds if isinstance(roads, RoadMap) else matrix_bounds(options["subcontractors"], rules)
        columns = dict(map(column_meaning, options["column"]))
        bookings = read_day(options["bookings"], bounds, rules.zone, day_of(options["date"]), columns)
        fleet = read_fleet(options["subcontractors"], rules, bounds, locate_address)
        if options["chargers"]:
            chargers, notices = read_chargers(options["chargers"], bounds)
            fleet = replace(fleet, chargers=chargers)
            tell(notices)
        elif earlier and any(stop.charger for route in earlier.routes for stop in route.stops):
            raise InputError(Message("The earlier plan has charges, so give its chargers again with --chargers."))
        elif rules.electric:
            self.stdout.write("No --chargers were given, so no electric taxi can go further than its range.")
        with self.progress() as report:
            if isinstance(roads, RoadMap):
                bookings = locate_bookings(bookings, report=report)
            if earlier:
                earlier = replace(earlier, rules=rules)
                now = moment_of(options["now"], earlier) if options["now"] else None
                plan, change = keep_plan(earlier, bookings, fleet, roads, now=now, pinned=options["pin"])
                write_plan(plan, out)
            else:
                with self.stop_on_interrupt() as should_stop:
                    mode, effort = (
                        Mode(options["mode"]),
                        Effort(0 if settings.moves else settings.seconds_for(len(bookings))),
                    )
                    report = effort.noting(report)
                    plan = plan_day(
                        bookings, fleet, rules, roads, settings, mode=mode, report=report, should_stop=should_stop
                    )
                    write_plan(plan, out)
                    if (part := effort.starved_to) is not None and not should_stop():
                        self.stderr.write(STARVED.format(part=part))
        self.stdout.write("\n".join([*summary(plan), *(changes(change) if earlier else ()), f"Written to {out}"]))


def rules_from(options: dict[str, Any], earlier: Plan | None) -> Rules:
    rules = earlier.rules if earlier else Rules()
    if options["rules"]:
        rules = read_rules(options["rules"])
    if options["traffic"]:
        is_standard = options["traffic"].lower() == STANDARD_TRAFFIC.name
        rules = replace(rules, traffic=STANDARD_TRAFFIC if is_standard else read_traffic(Path(options["traffic"])))
    if options["on_time_target"] is not None:
        if options["on_time_target"] > 1:
            raise InputError(Problem("is a part, not a percentage: write 98% as 0.98", column="--on-time-target"))
        rules = replace(rules, on_time_target=options["on_time_target"])
    return rules


def roads_from(options: dict[str, Any], earlier: Plan | None, note: Callable[[str], None]) -> Roads:
    if not options["matrix"]:
        return open_roads(options | {"map": options["map"] or (earlier and earlier.map and earlier.map.name)}, note)
    if options["map"] or options["speed_cap"] or options["speeds"]:
        raise InputError("--matrix takes the place of a map, so it cannot go with --map, --speed-cap or --speeds.")
    return GivenMatrix.read(options["matrix"])


def matrix_bounds(subcontractors: Path, rules: Rules) -> Bounds | None:
    """A matrix may be of any country. Only beside Dutch bases is a position far from the Netherlands a mistake."""
    bases = read_fleet(subcontractors, rules, locate=locate_address).bases
    dutch = any(NETHERLANDS.metres_outside(base.point) == 0 for base in bases)
    return NETHERLANDS if dutch else None


def column_meaning(text: str) -> tuple[str, str]:
    header, sign, key = text.rpartition("=")
    if not sign:
        raise InputError("--column takes a header and what it holds, such as Klok=pickup_time.")
    return header, key.strip()


def day_of(text: str | None) -> dt.date | None:
    try:
        return parse_date(text) if text else None
    except BadValue as bad:
        raise InputError(Problem(bad.cause, column="--date")) from None


def moment_of(text: str, plan: Plan) -> dt.datetime:
    """A bare time is on the plan's service day, and one without an offset is on the plan's clock."""
    try:
        moment = dt.datetime.fromisoformat(text)
    except ValueError:
        try:
            time = dt.time.fromisoformat(text.zfill(5) if ":" in text else "")
        except ValueError:
            cause = Message("{value} is not a time such as 14:30 or 2027-03-09T14:30", value=repr(text))
            raise InputError(Problem(cause, column="--now")) from None
        moment = dt.datetime.combine(plan.date + dt.timedelta(days=time.hour < SERVICE_DAY_STARTS.hour), time)
    if moment.tzinfo:
        return moment
    if unclear := clock_change_cause(moment.date(), moment.time(), plan.rules.zone):
        raise InputError(Problem(unclear, column="--now"))
    return moment.replace(tzinfo=plan.rules.zone)
