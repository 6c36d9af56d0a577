"""The vehicle that a map is prepared for: a taxi van with a raised roof. A car fits wherever it does."""

import re
from collections.abc import Mapping

Tags = Mapping[str, str]

SIZES = {"height": 2.6, "width": 2.0, "length": 6.0, "weight": 3.5}  # assumed; metres and tonnes
LIMITS = {key: size for size in SIZES for key in (f"max{size}", f"max{size}:physical")} | {"width": "width"}
UNITS = {"": 1, "m": 1, "t": 1, "cm": 0.01, "kg": 0.001, "ft": 0.3048}
MEASURE = re.compile(r"(?P<number>\d+([.,]\d+)?) ?(?P<unit>m|t|cm|kg|ft|)")
FEET_AND_INCHES = re.compile(r"(?P<feet>\d+)' ?((?P<inches>\d+)\")?")


def fits(tags: Tags) -> bool:
    limits = ((measure(tags[key]), SIZES[size]) for key, size in LIMITS.items() if key in tags)
    return all(limit >= needed for limit, needed in limits if limit)


def measure(text: str) -> float | None:
    """In metres or tonnes. None for words such as "default"."""
    if plain := MEASURE.fullmatch(text.strip()):
        return float(plain["number"].replace(",", ".")) * UNITS[plain["unit"]]
    if imperial := FEET_AND_INCHES.fullmatch(text.strip()):
        return (int(imperial["feet"]) + int(imperial["inches"] or 0) / 12) * UNITS["ft"]
    return None
