import datetime as dt
from dataclasses import replace

import pytest

from routing.files.bookings import read_bookings, read_day, write_bookings
from routing.model.booking import Aid, Booking
from routing.model.bounds import NETHERLANDS
from routing.model.place import Location, Point
from tests.tables import csv_bytes, xlsx_bytes

CLEAN = {
    **{"booking_id": "B1", "date": "2027-04-03", "pickup_time": "09:05", "arrive_by": ""},
    **{"from_lat": "52.09", "from_lon": "5.12", "to_address": "Kade 1", "to_place": "Fryslân"},
    **{"persons": "2", "aid": "wheelchair", "guide_dog": "1"},
}
BOOKING = Booking(
    "B1",
    dt.date(2027, 4, 3),
    dt.time(9, 5),
    Location(Point(52.09, 5.12)),
    Location(None, "Kade 1", "", "Fryslân"),
    persons=2,
    aid=Aid.WHEELCHAIR,
    guide_dog=True,
)


def rows(*changes):
    records = [CLEAN | change for change in changes or [{}]]
    return [list(records[0]), *(list(record.values()) for record in records)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_dutch_file_reads_as_the_clean_one(saved, encoding):
    dutch = csv_bytes(rows({"from_lat": "52,09", "from_lon": "5,12"}), ";", encoding, "\r\n")
    assert read_bookings(saved(dutch)) == read_bookings(saved(csv_bytes(rows()))) == [BOOKING]


def test_no_rows_is_an_error(refusal):
    assert refusal(read_bookings, csv_bytes(rows()[:1])) == "day.csv, row 1: there are no rows below the header"
    assert refusal(read_bookings, " \n\n") == "day.csv: the file is empty"


@pytest.mark.parametrize("save", [csv_bytes, xlsx_bytes])
@pytest.mark.parametrize(
    "change",
    [
        *({"date": date} for date in ("03-04-2027", "3/4/27", dt.date(2027, 4, 3), 46480, "za 3 april 2027")),
        *({"pickup_time": time} for time in ("9.05", 9.05, "9:05:00", dt.time(9, 5), dt.datetime(2027, 4, 3, 9, 5))),
        *({"guide_dog": yes} for yes in ("ja", "WAAR", True, 1.0)),
        {"aid": "Rolstoel"},
    ],
)
def test_dutch_and_excel_values(saved, save, change):
    assert read_bookings(saved(save(rows(change)))) == [BOOKING]


def test_dutch_headers_under_a_title_with_the_house_number_apart(saved):
    header = "Ritnummer;Datum (dd-mm-jjjj);AANKOMSTTIJD;Straat van;Van huisnr;Toevoeging van;Van plaats;Bestemming;Tel"
    line = ["7", "3-4-2027", "10u30", "Kade", 14, "D", "Goes", "Dam 1, Veere", 612345678]
    [booking] = read_bookings(saved(xlsx_bytes([["Datum"], [], header.split(";"), [], line])))
    assert (booking.id, booking.time, booking.arrive_by, booking.phone) == ("7", dt.time(10, 30), True, "0612345678")
    assert (booking.origin.address, booking.destination.address) == ("Kade 14-D", "Dam 1, Veere")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pickup_time": "35:10"}, 'pickup_time: "35:10" is not a time'),
        ({"pickup_time": ""}, "pickup_time: the booking has no time"),
        ({"arrive_by": "11:00"}, "not both"),
        ({"pickup_time": "2027-04-04 09:05"}, "on another day than the row's date"),
        ({"date": "31-02-2027"}, 'date: "31-02-2027" is not a date'),
        ({"date": "2027-03-28", "pickup_time": "02:30"}, "02:30 does not exist on 2027-03-28"),
        ({"date": "2026-10-25", "pickup_time": "02:30"}, "02:30 occurs twice on 2026-10-25"),
        ({"from_lon": ""}, "from_lon: must not be empty"),
        ({"from_lat": "nan"}, '"nan" is not a number'),
        ({"from_lat": "5.209.123"}, "has it lost its decimal sign?"),
        ({"to_address": "", "to_place": ""}, "to_address: give an address, or a latitude and longitude"),
        ({"persons": "0"}, "persons: must be a whole number from 1"),
        ({"aid": "brancard"}, 'aid: "brancard" is not an aid'),
        ({"guide_dog": "misschien"}, "is not yes or no"),
        ({"booking_id": "1,23457E+11"}, "Excel has rounded this number"),
    ],
)
def test_a_bad_row_is_named_with_its_column_and_cause(refusal, change, message):
    refused = refusal(read_bookings, csv_bytes(rows({"booking_id": "B0"}, change)))
    assert refused.startswith("day.csv, row 3, ") and message in refused


def test_swapped_and_zero_coordinates_are_refused_by_row(refusal):
    swapped, zero = {"from_lat": "5.12", "from_lon": "52.09"}, {"booking_id": "B2", "from_lat": "0", "from_lon": "0"}
    first, second = refusal(read_bookings, csv_bytes(rows(swapped, zero)), NETHERLANDS).splitlines()
    assert first.startswith("day.csv, row 2") and "swapped" in first
    assert second.startswith("day.csv, row 3") and "swapped" not in second


def test_a_point_just_over_the_border_is_left_for_the_roads_to_judge(saved):
    antwerp = {"from_lat": "51.22", "from_lon": "4.40"}
    assert read_bookings(saved(csv_bytes(rows(antwerp))), NETHERLANDS)[0].origin.point == (51.22, 4.40)


@pytest.mark.parametrize(
    "change",
    [
        {"to_lat": "52.09", "to_lon": "5.12"},
        {"from_lat": "", "from_lon": "", "from_address": "KADE  1", "from_place": "fryslan"},
    ],
)
def test_the_same_address_at_both_ends_names_the_row(refusal, change):
    assert (
        refusal(read_bookings, csv_bytes(rows(change)))
        == "day.csv, row 2: the ride starts and ends at the same address"
    )


def test_both_rows_of_a_duplicate_id_are_refused(refusal):
    assert refusal(read_bookings, csv_bytes(rows({}, {"persons": "1"}))).splitlines() == [
        'day.csv, row 2, booking_id: duplicate id: "B1" is also in row 3',
        'day.csv, row 3, booking_id: duplicate id: "B1" is also in row 2',
    ]


def test_one_american_date_puts_the_others_in_doubt(refusal):
    message = refusal(read_bookings, csv_bytes(rows({"date": "4/3/2027"}, {"booking_id": "B2", "date": "4/13/2027"})))
    assert 'row 2, date: "4/3/2027" is in doubt, because row 3 has the month first' in message


def test_an_excel_number_that_lost_its_zero_is_not_guessed_at(refusal):
    assert "the number 9.3 can mean several times" in refusal(read_bookings, xlsx_bytes(rows({"pickup_time": 9.30})))


def test_one_day_runs_to_four_in_the_morning(saved, refusal):
    night = {"booking_id": "B2", "date": "2027-04-04", "pickup_time": "03:59"}
    morning = night | {"booking_id": "B3", "pickup_time": "04:00"}
    assert len(read_day(saved(csv_bytes(rows({}, night))))) == 2
    assert len(read_bookings(saved(csv_bytes(rows({}, night, morning))))) == 3
    refused = refusal(read_day, csv_bytes(rows({}, night, morning)))
    assert refused.startswith("day.csv, row 4: this ride is on service day 2027-04-04, and most are on 2027-04-03")


def test_written_bookings_read_back_and_hold_no_formula(tmp_path):
    vague = Location(Point(53.2, 6.5), "", "9711", "Groningen", approximate=True)
    bookings = [
        replace(BOOKING, passenger="=1+1", phone="+31 6 0000", notes='\'=a\n"b", c', arrive_by=True),
        replace(BOOKING, id="B2", destination=vague, time=dt.time(0, 0, 30), solo=True),
    ]
    write_bookings(bookings, tmp_path / "out.csv")
    assert read_bookings(tmp_path / "out.csv") == bookings
    assert ",'=1+1," in (tmp_path / "out.csv").read_text()
