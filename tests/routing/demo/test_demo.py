import datetime as dt
from collections import Counter

import numpy as np
import pytest

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import read_bookings, write_bookings
from routing.files.fleet import read_fleet, write_fleet
from routing.model.bounds import NETHERLANDS, metres_between
from routing.model.rules import Rules
from routing.review.areas import Areas
from routing.roads.built_in.facts import on_land

DATE = dt.date(2027, 3, 9)


def test_a_day_depends_on_its_date_and_seed_alone():
    day = made_up_day(DATE, 20, 1)
    assert day == made_up_day(DATE, 20, 1)
    for other in (made_up_day(DATE, 20, 2), made_up_day(DATE + dt.timedelta(1), 20, 1)):
        assert [booking.origin for booking in other] != [booking.origin for booking in day]
    assert made_up_day(DATE, 0, 1) == []


def test_the_readers_accept_what_is_made_up(tmp_path):
    day, fleet = made_up_day(DATE, 200, 0), made_up_fleet()
    write_bookings(day, tmp_path / "day.csv")
    write_fleet(fleet, tmp_path / "fleet.csv")
    assert read_bookings(tmp_path / "day.csv", NETHERLANDS) == day
    assert read_fleet(tmp_path / "fleet.csv", Rules(), NETHERLANDS).bases == fleet.bases
    assert (len(fleet.subcontractors), len(fleet.bases)) == (60, 110)


def test_rides_are_on_land_and_shares_match_them():
    day, fleet = made_up_day(DATE, 6000, 0), made_up_fleet()
    assert on_land(*np.array([end.point for ride in day for end in (ride.origin, ride.destination)]).T).all()
    assert {ride.service_day for ride in day} == {DATE}
    areas, metres = Areas(fleet.bases), Counter()
    for ride in day:
        metres[areas.base_of(ride.origin).subcontractor] += metres_between(ride.origin.point, ride.destination.point)
    assert metres.total() / len(day) == pytest.approx(40_000, rel=0.05)  # roads add a quarter
    misplaced = sum(abs(metres[code] / metres.total() - share) for code, share in fleet.shares.items()) / 2
    assert misplaced < 0.06  # chance alone gives 0.05 on a day of this size
