import datetime as dt

from tests.tables import csv_bytes

DAY = dt.date.today() + dt.timedelta(days=30)
HEADER = ["booking_id", "date", "pickup_time", "from_address", "from_postcode", "from_place", "to_address", "passenger"]
KNOWN = ("Proefstraat 1", "", "Den Haag")
MISMATCH = ("Molenpad 5", "3417 ZA", "Montfort")


def ride(reference, origin=KNOWN, *, time="10:00", day=DAY, to="Kerkstraat 7, Zwolle", passenger="A. Proef"):
    return [reference, day.isoformat(), time, *origin, to, passenger]


def day_file(*rides):
    return csv_bytes([HEADER, *rides])
