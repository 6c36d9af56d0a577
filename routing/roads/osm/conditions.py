"""Reads conditional tags, such as `no @ (Mo-Fr 07:00-09:00 AND weight>7.5)`."""

import operator
import re
from collections.abc import Iterator
from typing import NamedTuple

from routing.roads.hours import ALWAYS, is_readable
from routing.roads.osm.van import SIZES, measure

RULE = re.compile(r"(?P<value>[^@]+)@\s*(?P<condition>\([^@]*\)|[^;]*)\s*;?")
COMPARISON = re.compile(r"(max)?(?P<size>[a-z]+) ?(?P<sign>[<>]=?) ?(?P<limit>.+)")
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
CLOCK_RANGE = re.compile(r"(\d\d?)[:.](\d\d) ?- ?(\d\d?)[:.](\d\d)")


class Conditional(NamedTuple):
    value: str
    hours: str


def conditionals(text: str) -> Iterator[Conditional]:
    """Those that can hold for a taxi van on a dry day. Of several that hold at once, the last one counts."""
    for rule in RULE.finditer(text):
        parts = re.split(r" and ", re.sub(r"[()]", "", rule["condition"]), flags=re.IGNORECASE)
        hours = [_hours_of(part.strip()) for part in parts]
        if all(hours):
            yield Conditional(rule["value"].strip(), next((some for some in hours if some != ALWAYS), ALWAYS))


def _hours_of(condition: str) -> str:
    """Empty, if it never holds. Of hours that are written wrongly, the clock times count on every day."""
    if compared := COMPARISON.fullmatch(condition):
        size, limit = SIZES.get(compared["size"]), measure(compared["limit"])
        return ALWAYS if size and limit and SIGNS[compared["sign"]](size, limit) else ""
    clock_times = ",".join("{}:{}-{}:{}".format(*times) for times in CLOCK_RANGE.findall(condition))
    return next(filter(is_readable, (condition, clock_times)), "")
