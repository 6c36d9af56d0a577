"""Compiles the search ahead of its first use."""

import datetime as dt
from pathlib import Path

import numpy as np

from routing.day.given_matrix import GivenMatrix
from routing.model.booking import Booking
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Location, Point
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.search.primal_dual import iterate
from routing.search.settings import SearchSettings


def search_is_compiled() -> bool:
    """Going by the kernel that comes last."""
    return any(Path(iterate.stats.cache_path).glob("*.iterate-*.nbi"))  # type: ignore[attr-defined]


def compile_search() -> None:
    """Plans two rides, which leaves the machine code on disk."""
    point = Point(52, 5)
    bookings = [Booking(name, dt.date(2027, 1, 4), dt.time(9), Location(point), Location(point)) for name in "AB"]
    fleet = Fleet((Subcontractor("S", "S", 1),), (Base("B", "S", point, ("car",)),))
    km = np.arange(2 * len(bookings) + len(fleet.bases))
    apart_km = np.abs(km[:, None] - km)
    plan_day(bookings, fleet, Rules(), GivenMatrix(60 * apart_km, 1000 * apart_km), SearchSettings(moves=1, threads=1))
