from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from planning.management.base import EngineCommand
from routing.files.actuals import read_actuals
from routing.files.plans import read_plan
from routing.files.traffic import read_traffic, write_traffic
from routing.learning.from_files import driven_day
from routing.learning.lessons import Lessons, Value, learn
from routing.learning.observations import DrivenRoute
from routing.model.plan import Plan
from routing.model.traffic import DAY_KINDS, HOURS, STANDARD_TRAFFIC
from routing.progress import Progress

COLUMN = 22


class Command(EngineCommand):
    help = "Fits a traffic table, the boarding times and their spreads to days that were driven."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", type=Path, nargs="+", metavar="PLAN.json ACTUALS.csv", help="a pair for each day")
        parser.add_argument("--out", type=Path, default=Path("traffic-learnt.csv"), help="default: %(default)s")
        parser.add_argument("--traffic", metavar="FILE", help="the old table, or standard (default: the last plan's)")

    def handle(self, *args: Any, files: list[Path], out: Path, traffic: str | None, **options: Any) -> None:
        if len(files) % 2:
            raise CommandError("Give the files in pairs: a plan, and then its actual times.")
        routes: list[DrivenRoute] = []
        with self.progress() as report:
            for first in range(0, len(files), 2):
                report(Progress("read", first / len(files)))
                plan = read_plan(files[first])
                routes += self._driven_routes(plan, *files[first : first + 2])
        rules = plan.rules
        if traffic:
            is_standard = traffic == STANDARD_TRAFFIC.name
            rules = replace(rules, traffic=STANDARD_TRAFFIC if is_standard else read_traffic(Path(traffic)))
        lessons = learn(routes, rules)
        write_traffic(lessons.traffic(out.name), out)
        self._tell(lessons, out)

    def _driven_routes(self, plan: Plan, plan_file: Path, actuals_file: Path) -> list[DrivenRoute]:
        rows = read_actuals(actuals_file, plan.date, plan.rules.zone)
        day = driven_day(plan, rows)
        if len(day.strays) > len(rows) / 2:
            raise CommandError(f"{actuals_file}: most rows fit no stop of {plan_file}, which is for {plan.date}.")
        if day.strays:
            route, kind, booking, *_ = day.strays[0]
            first = f"{route} {kind} {booking}".strip()
            self.stdout.write(f"{actuals_file}: {len(day.strays):,} rows fit no stop of the plan, such as {first}.")
        return day.routes

    def _tell(self, lessons: Lessons, out: Path) -> None:
        lines = [
            f"{lessons.legs:,} legs of {lessons.routes:,} routes; {lessons.doubted_legs:,} were taken for late taps.",
            "Old -> new, with the legs or stops that it rests on. A value alone is kept: there is too little to go on.",
            "hour  " + "".join(f"{kind:{COLUMN}}" for kind in DAY_KINDS).rstrip(),
        ]
        for hour in range(HOURS):
            cells = (f"{_beside(lessons.factors[kind][hour], '.2f'):{COLUMN}}" for kind in DAY_KINDS)
            lines.append(f"{hour:02}    {''.join(cells)}".rstrip())
        lines.append("For the rules file:")
        lines += [f"{key}: {_beside(value)}" for key, value in lessons.spreads.items()]
        lines += [f"boarding_minutes.{aid}: {_beside(value)}" for aid, value in lessons.boarding_minutes.items()]
        lines.append(f"Written to {out}. Use it with plan --traffic {out}.")
        self.stdout.write("\n".join(lines))


def _beside(value: Value, form: str = "g") -> str:
    return (
        f"{value.old:{form}} -> {value.new:{form}} ({value.evidence:,})" if value.is_learnt else f"{value.old:{form}}"
    )
